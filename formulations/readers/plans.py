"""Plans in files: our JSON, a sheet, a VRPLIB solution, or a point of a stored front."""

import re
from pathlib import Path
from typing import Any

from formulations.evaluation.decisions import plan_of
from formulations.evaluation.plans import Evaluation, evaluate
from formulations.model.instance import Instance
from formulations.model.plan import FORMAT_VERSION, Plan, Route
from formulations.model.schema import explaining, parse_json
from formulations.readers.planner.plan_sheet import read_plan_sheet
from pareto.errors import InputError
from pareto.files.disk import read_text
from pareto.files.tables.sheets import is_sheet
from pareto.fronts.store import is_netcdf, open_front

_ROUTE = re.compile(r"^\s*route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE | re.MULTILINE)
_ROUTE_KEYS = (
    "vehicle",
    "vehicle_type",
    "stops",
    "nodes",
    "speeds_kmh",
    "leg_speeds_kmh",
    "fuels",
    "fuel_per_leg",
    "charges_kwh",
    "departure_min",
)


def evaluate_file(path: Path, instance: Instance, point: int | None = None) -> Evaluation:
    plan = read_plan(path, instance, point)
    try:
        return evaluate(instance, plan)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def read_plan(path: Path, instance: Instance, point: int | None) -> Plan:
    if is_netcdf(path):
        front = open_front(path)
        if point is None and front.sizes["point"] != 1:
            raise InputError(
                f"{path}: has {front.sizes['point']} points. Choose one with --point N."
            )
        return plan_of(front, int(front["point"][0]) if point is None else point)
    if point is not None:
        raise InputError(f"{path}: is not a stored front, so --point does not apply.")
    if is_sheet(path):
        return read_plan_sheet(path, instance)
    text = read_text(path)
    if lines := _ROUTE.findall(text):
        return _solution(path, lines, instance)
    data = parse_json(text, path, FORMAT_VERSION)
    routes = data.get("routes") if isinstance(data, dict) else data
    if not isinstance(routes, list):
        raise InputError(f'{path}: a plan is a JSON object with a list of "routes".')
    data = {"routes": [_without_figures(route, instance) for route in routes]}
    with explaining(data, path):
        return Plan.model_validate(data)


def _without_figures(route: Any, instance: Instance) -> Any:
    """A route without the totals that a file may state, which the check works out for itself."""
    if not isinstance(route, dict):
        return route
    kept = {k: v for k, v in route.items() if k in _ROUTE_KEYS or not isinstance(v, int | float)}
    kept.pop("legs", None)
    if len(instance.vehicles) == 1 and "vehicle_type" not in kept:
        kept.setdefault("vehicle", instance.vehicles[0].name)
    return kept


def _solution(path: Path, routes: list[str], instance: Instance) -> Plan:
    if len(instance.vehicles) > 1:
        raise InputError(f"{path}: names no vehicles, but the fleet has several kinds. Use JSON.")
    names = {str(place): stop.name for place, stop in enumerate(instance.sites)}
    vehicle = instance.vehicles[0].name
    stops = (tuple(names.get(word, word) for word in route.split()) for route in routes)
    return Plan(routes=tuple(Route(vehicle=vehicle, stops=each) for each in stops))
