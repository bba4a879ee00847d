"""The plans in a report on an ordinary delivery day keep every column of its three sheets.

The check reads the sheets and the page itself, and drives each route with its own arithmetic.
"""

import json
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import ClassVar

import pytest
from helpers import rows, shared

ROUNDED = 0.011  # the page gives two decimals
# Positions only draw the map, and the roads' durations take the place of speed_kmh.
UNCHECKED = {"latitude", "longitude", "speed_kmh"}
# UK government averages for 3.5 t vans, in litres or kWh. Light loads and town speeds differ.
USE_PER_KM = {"diesel": 0.108, "electric": 0.39}
DIESEL_CO2_KG = 2.57082


class Row(dict):
    """A row that notes which columns the check has read."""

    read: ClassVar = set()

    def __getitem__(self, column):
        self.read.add(column)
        return super().__getitem__(column)

    def number(self, column):
        return float(self[column] or 0)

    def minute(self, column):
        hours, minutes = self[column].split(":")
        return 60 * int(hours) + int(minutes)


def drive(van, sets_out, stops, roads):
    """The km and the paid hours of a route whose stops begin and end with the depot."""
    depot, *customers, last = stops
    assert depot is last and depot["type"] == "depot"
    assert {stop["type"] for stop in customers} == {"customer"}
    assert sum(stop.number("demand_kg") for stop in customers) <= van.number("capacity_kg")
    assert sum(stop.number("pallets") for stop in customers) <= van.number("capacity_pallets")
    assert sets_out >= depot.minute("earliest")
    clock, km = sets_out, 0
    for here, there in pairwise(stops):
        road = roads[here["name"], there["name"]]
        km += road.number("distance_km")
        clock += here.number("service_min") + road.number("duration_min")
        assert clock <= there.minute("latest") + ROUNDED, there["name"]
        clock = max(clock, there.minute("earliest"))
    assert clock - sets_out <= 60 * van.number("max_shift_h") + ROUNDED
    return km, (clock - sets_out) / 60


def cost_and_co2(van, km, hours, used):
    assert used == pytest.approx(USE_PER_KM[van["fuel"]] * km, rel=0.35)
    cost = van.number("fixed_cost") + km * van.number("cost_per_km")
    cost += hours * van.number("cost_per_hour")
    if van["fuel"] == "diesel":
        return cost + used * van.number("cost_per_l"), used * DIESEL_CO2_KG
    assert used <= van.number("battery_kwh") + 10 * ROUNDED
    return cost + used * van.number("cost_per_kwh"), used * van.number("co2_kg_per_kwh")


def test_every_plan_of_the_report_keeps_every_column(run):
    names = [f"data/day/{sheet}.csv" for sheet in ("stops", "fleet", "roads")]
    stops, fleet, roads = sheets = [[Row(row) for row in rows(name)] for name in names]
    given, options = list(map(shared, names)), ("--objectives", "cost,co2", "--time-limit", 3)
    tables = ("--fleet", given[1], "--distances", given[2])
    result = run("report", given[0], *tables, *options, "-o", "day.html")
    assert result.exit_code == 0, result.output
    assert "not checked" not in result.output

    page = Path("day.html").read_text("utf-8")
    data, _ = json.JSONDecoder().raw_decode(page.rpartition(", DATA = ")[2])
    panel, roads = data["panel"], {(road["from"], road["to"]): road for road in roads}
    stops, fleet = ({row["name"]: row for row in sheet} for sheet in (stops, fleet))
    sites = [stops[site["name"]] for site in panel["sites"]]
    vans = [fleet[vehicle["name"]] for vehicle in panel["vehicles"]]
    assert len(data["plans"]) >= 2
    for plan in data["plans"]:
        served, taken, totals = Counter(), Counter(), []
        for kind, sets_out, *legs in (panel["routes"][k] for k in panel["plans"][str(plan["key"])]):
            path = [sites[leg[0]] for leg in legs]
            km, hours = drive(vans[kind], sets_out, [path[-1], *path], roads)
            totals.append(cost_and_co2(vans[kind], km, hours, used=sum(leg[8] for leg in legs)))
            served.update(stop["name"] for stop in path[:-1])
            taken[kind] += 1
        assert served == {name: 1 for name, stop in stops.items() if stop["type"] == "customer"}
        assert all(number <= vans[kind].number("count") for kind, number in taken.items())
        shown = sorted((plan["x"], plan["y"]))
        assert shown == pytest.approx(sorted(map(sum, zip(*totals, strict=True))), abs=0.5)
    assert {column for sheet in sheets for column in sheet[0]} - Row.read == UNCHECKED
