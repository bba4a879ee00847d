"""What a routing front rests on: the rules, the vehicles, and their emissions against speed."""

import math
from typing import Any

import altair as alt

from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from pareto.fronts.views import Background, Figure
from pareto.fronts.wording import figure

_MODELS = {
    "cmem": "diesel, by the physics of CMEM",
    "meet": "diesel, by the MEET rates",
    "alternative": "alternative fuel, at a fixed rate",
    "electric": "electric",
    "bifuel": "gas and gasoline",
}


def background(instance: Instance) -> Background:
    header = ["vehicle", "available", "carries, kg", "energy", "speeds, km/h", "costs"]
    rows = [_row(instance, vehicle) for vehicle in instance.active_vehicles]
    return Background([*_rules(instance), *instance.notes], [header, *rows], [_curves(instance)])


def _rules(instance: Instance) -> list[str]:
    kg, soft = sum(stop.demand_kg for stop in instance.customers), instance.soft_windows
    rules = [
        f"{len(instance.customers)} customers{f' want {figure(kg)} kg in all, and' * bool(kg)} are "
        f"each served once. Every vehicle makes one trip, from {instance.depot.name} and back.",
        "Emissions are those of driving on a level road at a steady speed. Standing burns nothing.",
    ]
    if soft:
        rules.append(
            f"Windows may be missed: a minute early costs {soft.early_cost_per_min:g} and a minute "
            f"late {soft.late_cost_per_min:g}."
        )
    elif any(stop.latest_min is not None for stop in instance.customers):
        rules.append("Every window is kept. A vehicle that is early waits.")
    if not instance.may_leave_late:
        rules.append("Vehicles leave when the depot opens.")
    if instance.stations:
        rules.append(
            f"Vehicles start full and may refill at {len(instance.stations)} stations, "
            f"at most {instance.stations_in_a_row} in a row, with no queue."
        )
    if instance.left_out:
        rules.append(f"These customers are left out: {', '.join(instance.left_out)}.")
    return rules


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
        (vehicle.fixed_cost, "trip"),
        (vehicle.cost_per_km, "km"),
        (vehicle.cost_per_hour, "hour"),
    ]
    prices += [(tank.cost + tank.carbon_cost, tank.unit) for tank in vehicle.tanks]
    return [
        vehicle.name,
        count,
        figure(vehicle.capacity_kg),
        f"{_MODELS[vehicle.energy.model]} ({'; '.join(tanks)})",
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
        color=alt.Color(
            "vehicle:N", sort=None, title=None, legend=alt.Legend(orient="bottom", columns=3)
        ),
        tooltip=["vehicle:N", "speed:Q", alt.Tooltip("grams:Q", title="g CO2 per km")],
    )
    dots = curves.transform_filter("datum.may").mark_point(filled=True, size=55, opacity=1)
    caption = "With half a load." + " Dots are the speeds allowed." * any(
        row["may"] for row in rows
    )
    chart = alt.LayerChart(layer=[curves.mark_line(), dots], height=240)
    return Figure("Emissions against speed", caption, chart, "wide")
