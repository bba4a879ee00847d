"""The vehicles of a VRPLIB file. It lists them one by one, and like ones become one kind."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from formulations.readers.benchmark import Line
from formulations.readers.vrplib.file import File

# Each is a key for the whole fleet or, with _SECTION after it, a row for each vehicle.
_AMOUNTS = {
    "CAPACITY": "capacity_kg",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_km",
    "VEHICLES_MAX_DISTANCE": "max_km",
    "VEHICLES_MAX_DURATION": "max_shift_h",
    "VEHICLES_MAX_RELOADS": "reloads",
}
_MAY_BE_ZERO = ("fixed_cost", "cost_per_km", "reloads")
_DEPOTS = "VEHICLES_DEPOT_SECTION"
RELOADS, ALLOWED = "VEHICLES_RELOAD_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
_SECTIONS = (*(f"{key}_SECTION" for key in _AMOUNTS), _DEPOTS, RELOADS, ALLOWED)
KEYS = ("VEHICLES", *_AMOUNTS, *_SECTIONS)

_NUMBERED = re.compile(r"truck(\d{1,7}(?:[-+]\d{1,7})*)")


class Kind(NamedTuple):
    fields: dict[str, Any]  # of a vehicle, with its capacity and costs in the file's units
    allowed: frozenset[int] | None  # the nodes that it may visit; None for all


def read_fleet(file: File, size: int, depots: list[int]) -> list[Kind]:
    """`depots` are nodes, counted from 0. A depot's name is its place among them."""
    if "CAPACITY_SECTION" not in file:
        file.require("CAPACITY")
    sections = [key for key in _SECTIONS if key in file]
    count = file["VEHICLES"].size("VEHICLES", 10**6) if "VEHICLES" in file else None
    if count and len(depots) > 1 and _DEPOTS not in file:
        raise file["VEHICLES"].error(
            f"there are {len(depots)} depots. Add a {_DEPOTS} that says where each vehicle "
            "starts, or leave out VEHICLES for any number at each depot."
        )
    if not sections:
        [like] = _each_vehicle(file, 1, size, depots)
        if len(depots) == 1:
            return [Kind(like.fields | {"name": "truck", "count": count}, None)]
        homes = map(str, range(len(depots)))
        return [Kind(like.fields | {"name": f"truck_from_{k}", "depot": k}, None) for k in homes]
    if len(depots) > 1:
        file.require(_DEPOTS)
    if not (count := count or len(file.rows[sections[0]])):
        raise file[sections[0]].error(f"{sections[0]} lists no vehicle.")
    file.numbered(sections[0], count, None, "vehicles")
    return _grouped(_each_vehicle(file, count, size, depots))


def _each_vehicle(file: File, count: int, size: int, depots: list[int]) -> list[Kind]:
    vehicles: list[dict[str, Any]] = [{} for _ in range(count)]
    for key, field in _AMOUNTS.items():
        if given := file.one_of(key, f"{key}_SECTION"):
            is_shared = given == key
            rows = [file[key]] * count if is_shared else file.numbered(given, count, 1, "vehicles")
            for vehicle, row in zip(vehicles, rows, strict=True):
                vehicle[field] = _amount(row, key, field)
    homes = [depots[0]] * count
    if _DEPOTS in file:
        rows = file.numbered(_DEPOTS, count, 1, "vehicles")
        homes = [_nodes(row, depots, "a depot of DEPOT_SECTION")[0] for row in rows]
    for vehicle, home in zip(vehicles, homes, strict=True):
        vehicle |= {"depot": str(depots.index(home))} if len(depots) > 1 else {}
    if RELOADS in file:
        rows = file.numbered(RELOADS, count, None, "vehicles")
        for vehicle, home, row in zip(vehicles, homes, rows, strict=True):
            own = _nodes(
                row, [home], f"the vehicle's own depot, {home + 1}, where alone it reloads"
            )
            vehicle["reloads"] = min(vehicle.get("reloads", size), size) if own else 0
    elif any(vehicle.get("reloads") for vehicle in vehicles):
        file.require(RELOADS)
    if ALLOWED not in file:
        return [Kind(vehicle, None) for vehicle in vehicles]
    rows = file.numbered(ALLOWED, count, None, "vehicles")
    allowed = (frozenset(_nodes(row, range(size), f"a node from 1 to {size}")) for row in rows)
    return list(map(Kind, vehicles, allowed))


def _amount(row: Line, key: str, field: str) -> float:
    [value] = row.numbers(1, key)
    if value < 0 or (value == 0 and field not in _MAY_BE_ZERO):
        least = "0 or more" if field in _MAY_BE_ZERO else "above 0"
        raise row.error(f"{key} must be {least}, not {value:g}.")
    if field == "reloads" and not value.is_integer():
        raise row.error(f"{key} must be a whole number, not {value:g}.")
    return value / 60 if field == "max_shift_h" else value


def _nodes(row: Line, among: Sequence[int], what: str) -> list[int]:
    numbers = row.numbers(None, what)
    for number in numbers:
        if not (number.is_integer() and int(number) - 1 in among):
            raise row.error(f"expected {what}, not {number:g}.")
    return [int(number) - 1 for number in numbers]


def _grouped(vehicles: list[Kind]) -> list[Kind]:
    groups: dict[object, list[int]] = {}
    for number, (fields, allowed) in enumerate(vehicles, 1):
        groups.setdefault((*fields.items(), allowed), []).append(number)
    kinds = []
    for numbers in groups.values():
        fields, allowed = vehicles[numbers[0] - 1]
        name = _name(numbers) if len(groups) > 1 else "truck"
        kinds.append(Kind(fields | {"name": name, "count": len(numbers)}, allowed))
    return kinds


def _name(numbers: list[int]) -> str:
    """Such as `truck1-3+7`. A solution's route k is vehicle k's, so the name keeps the numbers."""
    runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return "truck" + "+".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)


def numbers_in(name: str) -> list[range]:
    """The vehicles of the file that a kind's name stands for; none if it is no such name."""
    spans = found[1].split("+") if (found := _NUMBERED.fullmatch(name)) else []
    return [range(int(ends[0]), int(ends[-1]) + 1) for ends in (s.split("-") for s in spans)]
