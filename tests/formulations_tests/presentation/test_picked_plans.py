"""A plan picked from a routing front, in each format."""

import csv
import json
from pathlib import Path

import openpyxl
from helpers import shared

import pareto
from pareto.analysis.tradeoff import TradeOff


def test_an_hour_of_lateness_is_priced_as_such():
    settings = {"customers": 5, "late_cost_per_min": 2, "count": 1, "speeds": 30}
    trade = TradeOff.of(pareto.sweep("bakery", "cost,service", settings=settings))
    assert (trade.lot.size, trade.lot.words) == (120, "hour of lateness")


def test_a_plan_in_every_format_and_its_names_as_text(run):
    run("instances", "electric")
    Path("electric.json").write_text(Path("electric.json").read_text().replace("Ashby", "=1+1"))
    run("sweep", "electric.json", "-o", "f.nc")
    for suffix in ("csv", "xlsx", "json", "geojson"):
        assert run("pick", "f.nc", "--cap", "co2=60", "-o", f"plan.{suffix}").exit_code == 0
    assert "The plan is valid" in run("check", "electric.json", "plan.json").stdout
    legs = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    assert "'=1+1" in [leg["destination"] for leg in legs]
    assert sum(float(leg["co2_kg"]) for leg in legs) <= 60
    cells = [
        c for row in openpyxl.load_workbook("plan.xlsx")["plan"] for c in row if c.value == "=1+1"
    ]
    assert {cell.data_type for cell in cells} == {"s"}
    features = json.loads(Path("plan.geojson").read_text())["features"]
    assert sum(each["properties"]["kind"] == "customer" for each in features) == 10


def test_geojson_is_in_degrees_where_the_file_has_them(run):
    path = shared("data/emh/S1_20c3sU1.txt")
    run("sweep", path, "--set", "customers=3", "-o", "f.nc")
    run("pick", "f.nc", "-o", "plan.geojson")
    depot = json.loads(Path("plan.geojson").read_text())["features"][0]
    longitude, latitude = path.read_text().splitlines()[1].split()[2:4]
    assert depot["geometry"]["coordinates"] == [float(longitude), float(latitude)]
