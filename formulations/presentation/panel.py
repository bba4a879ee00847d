"""The data from which a report's page fills the charts of one plan."""

import math
from importlib.resources import files
from typing import Any

import numpy as np
import xarray as xr

from formulations.evaluation.course import SLACK
from formulations.model.instance import Instance
from formulations.model.sites import Stop
from formulations.model.vehicle import Vehicle
from formulations.presentation.plan_charts import MOST_LABELLED, plan_figures
from formulations.presentation.positions import positions
from pareto.fronts.views import Panel
from pareto.presentation.charts.palette import COLOURS, DASHES

_NUMBERS = (
    "distance_km",
    "speed_kmh",
    "load_kg",
    "departure_min",
    "arrival_min",
    "start_min",
    "used",
    "left",
    "refilled",
    "co2_kg",
)


def plan_panel(instance: Instance, front: xr.Dataset, today: xr.Dataset | None) -> Panel:
    routes: dict[tuple[Any, ...], int] = {}  # the plans of a front share most of them
    plans = dict(zip(front["point"].values.tolist(), _plans(instance, front, routes), strict=True))
    if today is not None:
        [plans["today"]] = _plans(instance, today, routes)
    drawn = positions(instance)
    sites = [
        {
            "name": site.name,
            "kind": "customer" if isinstance(site, Stop) else "station",
            "x": x,
            "y": y,
            "windows": [
                [opens, closes if closes < math.inf else None]
                for opens, closes in getattr(site, "windows", ())
            ],
            "service": getattr(site, "service_min", 0),
            "fuels": getattr(site, "fuels", ()),
        }
        for site, (x, y) in zip(instance.sites, drawn.km.round(3).tolist(), strict=True)
    ]
    for depot in instance.depots:
        sites[instance.places[depot.name]]["kind"] = "depot"
    vehicles = [
        {
            "name": vehicle.name,
            "count": vehicle.count,
            "depot": instance.places[instance.depot_of(vehicle).name],
            "rest": vehicle.break_min,
            "tanks": [
                [t.fuel, t.unit, t.size if t.size < math.inf else None] for t in vehicle.tanks
            ],
        }
        for vehicle in instance.vehicles
    ]
    data = {"sites": sites, "vehicles": vehicles, "routes": list(routes), "plans": plans}
    looks = {"colours": COLOURS, "dashes": DASHES, "mostLabelled": MOST_LABELLED}
    script = (files(__package__) / "panel.js").read_text("utf-8")
    return Panel(plan_figures(instance, sites, drawn), data | looks, script)


def _plans(instance: Instance, front: xr.Dataset, routes: dict[Any, int]) -> list[list[int]]:
    """Each plan as its routes' numbers. A route is its vehicle, its start and its legs."""
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(instance.vehicles)}
    numbers = np.stack([front[name].values for name in _NUMBERS], axis=-1)
    numbers = np.where(np.isfinite(numbers), numbers, 0).round(2)
    names = (
        "route",
        "vehicle",
        "destination",
        "fuel",
        "arrival_min",
        "driver_break",
        "sets_out_min",
    )
    blank = np.full(front["route"].shape, "")
    tables = ((front[name].values if name in front else blank).tolist() for name in names)
    plans = []
    for figures, *columns in zip(numbers, *tables, strict=True):
        driven: dict[int, list[Any]] = {}
        for row, *leg in zip(figures.tolist(), *columns, strict=True):
            route, name, end, fuel, arrival, pause, sets_out = leg
            if route < 0:
                continue
            vehicle, place = instance.vehicles[kinds[name]], instance.places[end]
            if route not in driven:
                leaves = row[_NUMBERS.index("departure_min")]
                driven[route] = [kinds[name], _start(instance, vehicle, sets_out, leaves)]
            ready = arrival + (vehicle.break_min or 0) * (pause == "before")
            tank = [t.fuel for t in vehicle.tanks].index(fuel)
            driven[route].append((place, tank, *row, pause, _is_late(instance, place, ready)))
        plans.append([routes.setdefault(tuple(each), len(routes)) for each in driven.values()])
    return plans


def _start(instance: Instance, vehicle: Vehicle, stored: float | str, leaves: float) -> float:
    if isinstance(stored, float):
        return round(stored, 2)
    if instance.may_leave_late:
        return leaves - vehicle.preparation_min
    return instance.depot_of(vehicle).earliest_min


def _is_late(instance: Instance, place: int, ready: float) -> int:
    return int(instance.is_customer(place) and ready > instance.stops[place].windows[-1][1] + SLACK)
