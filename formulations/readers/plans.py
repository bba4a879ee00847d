"""Plans in files: our JSON, a sheet, a VRPLIB solution, or a point of a stored front."""

import logging
import os
import re
from pathlib import Path
from typing import Any

from formulations.evaluation.decisions import plan_of
from formulations.evaluation.plans import Evaluation, evaluate
from formulations.model.instance import Instance
from formulations.model.plan import FORMAT_VERSION, Plan, Route
from formulations.model.schema import explaining, parse_json
from formulations.readers.planner.plan_sheet import read_plan_sheet
from formulations.readers.vrplib.fleet import numbers_in
from pareto.errors import InputError
from pareto.files.disk import read_text
from pareto.files.tables.sheets import is_sheet
from pareto.fronts.store import is_netcdf, open_front

log = logging.getLogger("pareto")

_ROUTE = re.compile(r"^\s*route\s*#?\s*(\d{1,9})\s*:([^#\n]*)", re.IGNORECASE | re.MULTILINE)
_ROUTE_KEYS = {
    key
    for name, field in Route.model_fields.items()
    for key in getattr(field.validation_alias, "choices", [name])
}
# These are choices, and must not be dropped as if they were totals.
_MISSPELT = re.compile(r"speeds?(_kmh)?|departure|departs|shift_starts?", re.IGNORECASE)


def evaluate_file(path: Path, instance: Instance, point: int | None = None) -> Evaluation:
    plan = read_plan(path, instance, point)
    try:
        return evaluate(instance, plan)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def read_plan(source: str | os.PathLike[str], instance: Instance, point: int | None = None) -> Plan:
    """The plan in a JSON file, a sheet or a VRPLIB solution, or at a point of a stored front.

    `evaluate` then does what `pareto check` does.
    """
    path = Path(source)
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
    kept = {
        key: value
        for key, value in route.items()
        if key in _ROUTE_KEYS or _MISSPELT.fullmatch(key) or not isinstance(value, int | float)
    }
    kept.pop("legs", None)
    if len(instance.vehicles) == 1 and "vehicle_type" not in kept:
        kept.setdefault("vehicle", instance.vehicles[0].name)
    return kept


def _solution(path: Path, lines: list[tuple[str, str]], instance: Instance) -> Plan:
    """A VRPLIB solution, which numbers the depots from 0 and the other sites after them."""
    if instance.left_out:
        log.warning(
            f"{path}: its numbers are read as counting only the customers that are not left out."
        )
    sites = (*instance.depots, *instance.customers, *instance.stations)
    names = {str(number): site.name for number, site in enumerate(sites)}
    routes = []
    for number, words in lines:
        stops = tuple(names.get(word, word) for word in words.split())
        routes.append(Route(vehicle=_driver(path, int(number), instance), stops=stops))
    while routes and not routes[-1].stops:  # the others keep their numbers in messages
        routes.pop()
    return Plan(routes=tuple(routes))


def _driver(path: Path, route: int, instance: Instance) -> str:
    if len(instance.vehicles) == 1:
        return instance.vehicles[0].name
    numbered = {vehicle.name: numbers_in(vehicle.name) for vehicle in instance.vehicles}
    if not all(numbered.values()):
        raise InputError(f"{path}: names no vehicles, but the fleet has several kinds. Use JSON.")
    for name, spans in numbered.items():
        if any(route in span for span in spans):
            return name
    raise InputError(
        f"{path}: route {route} is driven by vehicle {route}, but the fleet has only "
        f"{', '.join(numbered)}. Give each route its vehicle's number."
    )
