"""What a routing front rests on: the rules, the vehicles, and their emissions against speed."""

import math
from typing import Any

import altair as alt

from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from formulations.presentation.rules import day_of, rules_of
from pareto.fronts.views import Background, Figure
from pareto.fronts.wording import figure
from pareto.presentation.charts.palette import line_styles

_MODELS = {
    "cmem": "{fuel}, by the physics of CMEM",
    "meet": "{fuel}, by the MEET rates",
    "measured": "{fuel}, by the operator's own litres",
    "alternative": "alternative fuel, at a fixed rate",
    "electric": "electric",
    "bifuel": "gas and gasoline",
}


def background(instance: Instance, currency: str = "") -> Background:
    header = ["vehicle", "available", "carries", "energy", "speeds, km/h", "costs"]
    if currency := currency or instance.currency:
        header[-1] += f", {currency}"
    table = [header, *(_row(instance, vehicle) for vehicle in instance.active_vehicles)]
    if any(days := [day_of(instance, vehicle) for vehicle in instance.active_vehicles]):
        table = [[*row, day] for row, day in zip(table, ["its day", *days], strict=True)]
    assumptions = dict.fromkeys([*rules_of(instance), *instance.notes])
    return Background(list(assumptions), table, [_curves(instance)])


def _row(instance: Instance, vehicle: Vehicle) -> list[str]:
    count = (
        "any number"
        if vehicle.count is None
        else f"{vehicle.count}{', all used' * vehicle.use_all}"
    )
    tanks = [
        f"{figure(t.size)} {t.unit}, " * (t.size < math.inf) + f"{t.co2_kg:g} kg CO2 per {t.unit}"
        for t in vehicle.tanks
    ]
    prices = [
        (vehicle.fixed_cost, "day"),
        (vehicle.cost_per_km, "km"),
        (vehicle.cost_per_hour, "hour"),
    ]
    prices += [(tank.cost + tank.carbon_cost, tank.unit) for tank in vehicle.tanks]
    fuel = getattr(vehicle.energy, "fuel", "").replace("hvo", "HVO")
    capacities = {"kg": vehicle.capacity_kg} | vehicle.capacities
    return [
        vehicle.name,
        count,
        ", ".join(f"{figure(room)} {name}" for name, room in capacities.items()),
        f"{_MODELS[vehicle.energy.model].format(fuel=fuel)} ({'; '.join(tanks)})",
        ", ".join(map(figure, instance.levels(vehicle))) or "from the travel times",
        ", ".join(f"{price:g} per {unit}" for price, unit in prices if price) or "none given",
    ]


def _curves(instance: Instance) -> Figure:
    rows: list[dict[str, Any]] = []
    for vehicle in instance.active_vehicles:
        levels, capacity = instance.levels(vehicle), vehicle.capacity_kg
        for tank in vehicle.tanks:
            name = vehicle.name + f", {tank.fuel}" * (len(vehicle.tanks) > 1)
            for speed in sorted({*range(20, 101, 2), *levels}):
                used = vehicle.energy.use_per_km(tank.fuel, speed, capacity / 2, capacity)
                grams = round(1000 * used * tank.co2_kg, 1)
                rows.append(
                    {"vehicle": name, "speed": speed, "grams": grams, "may": speed in levels}
                )
    curves = alt.Chart({"values": rows}).encode(
        x=alt.X("speed:Q", title="speed (km/h)", scale=alt.Scale(zero=False)),
        y=alt.Y("grams:Q", title="g CO2 per km"),
        tooltip=["vehicle:N", "speed:Q", alt.Tooltip("grams:Q", title="g CO2 per km")],
    )
    styles = line_styles("vehicle", list(dict.fromkeys(row["vehicle"] for row in rows)))
    dots = curves.transform_filter("datum.may").mark_point(filled=True, size=55, opacity=1)
    caption = "With half a load." + " Dots are the speeds allowed." * any(
        row["may"] for row in rows
    )
    layers = [curves.mark_line().encode(**styles), dots.encode(color=styles["color"])]
    chart = alt.LayerChart(layer=layers, height=240)
    return Figure("Emissions against speed", caption, chart, "wide")
