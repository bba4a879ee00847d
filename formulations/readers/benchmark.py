"""What the benchmark formats share: rows of numbers, rounding conventions and the default truck."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from formulations.model.presets import DEFAULT, PRESETS
from pareto.arrays import Floats
from pareto.errors import InputError, unknown

MOST_STOPS = 2001  # the distance matrix is held whole
_LOADS = {"demand_kg": "demand", "pickup_kg": "backhaul"}

# The small allowances keep a distance that is whole, but for its last bit, from slipping a step.
ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda distances: distances,
    "nearest": lambda distances: np.floor(distances + 0.5),
    "down": lambda distances: np.floor(distances + 1e-9),
    "up": lambda distances: np.ceil(distances - 1e-9) + 0.0,  # the sum turns -0.0 into 0.0
    "dimacs": lambda distances: np.floor(10 * distances + 1e-9) / 10,
    "thousandths": lambda distances: np.floor(1000 * distances + 0.5) / 1000,
}


class Line(NamedTuple):
    path: Path
    number: int
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}")

    def numbers(self, count: int | None, what: str) -> list[float]:
        for word in self.words:
            if not is_number(word):
                raise self.error(f"expected {what}, but {word[:40]!r} is not a number.")
        if count is not None and len(self.words) != count:
            raise self.error(f"expected {what}: {count} numbers, not {len(self.words)}.")
        return [float(word) for word in self.words]

    def size(self, what: str, most: int = MOST_STOPS) -> int:
        [value] = self.numbers(1, what)
        if not (value.is_integer() and 1 <= value <= most):
            raise self.error(f"{what} must be a whole number from 1 to {most}, not {value:g}.")
        return int(value)


def is_number(word: str) -> bool:
    try:
        return abs(float(word)) <= 1e12 and "_" not in word
    except ValueError:
        return False


def lines_of(path: Path, text: str) -> list[Line]:
    """The lines that are not blank."""
    numbered = enumerate(text.split("\n"), 1)
    return [Line(path, number, words) for number, line in numbered if (words := line.split())]


Row = tuple[str, list[float]]


def typed_table(
    path: Path, text: str, width: int, letters: tuple[str, ...]
) -> tuple[Row, list[Row], list[Row], dict[str, float]]:
    """The depot, customers and stations of a table of `name type numbers`, and the parameters that
    follow it as `letter words /value/`."""
    rows: dict[str, list[Row]] = {"d": [], "c": [], "f": []}
    given = {}
    for line in lines_of(path, text)[1:]:
        name, *words = line.words
        if "/" in (rest := " ".join(words)):
            [value] = line._replace(words=rest.split("/")[1].split()).numbers(
                1, f"the value of {name}"
            )
            if name.lower() in map(str.lower, letters) and value <= 0:
                raise line.error(f"{name} must be above 0, not {value:g}.")
            given[name.lower()] = value
        elif words and words[0].lower() in rows:
            rows[words[0].lower()].append(
                (name, line._replace(words=words[1:]).numbers(width, "a site"))
            )
        else:
            raise line.error("expected a site's name and its type: d, c or f.")
    if missing := [letter for letter in letters if letter.lower() not in given]:
        raise InputError(f"{path}: the parameter {missing[0]} is missing. Is the file cut off?")
    if len(rows["d"]) != 1 or sum(map(len, rows.values())) > MOST_STOPS:
        raise InputError(f"{path}: expected one depot, and {MOST_STOPS} sites at most.")
    return rows["d"][0], rows["c"], rows["f"], {letter: given[letter.lower()] for letter in letters}


def positive_setting(settings: Mapping[str, Any], key: str, default: float) -> float:
    given = str(settings.get(key, default))
    if not (is_number(given) and float(given) > 0):
        raise InputError(f"--set {key}={given}: give a number above 0.")
    return float(given)


def unitless_instance(
    path: Path,
    stops: list[dict[str, Any]],
    distances: Floats,
    vehicles: list[dict[str, Any]],
    rounding: str,
    settings: Mapping[str, Any],
) -> dict[str, Any]:
    """An instance from a file with no units and no physics, whose times equal its distances.

    The stops' loads and the vehicles' `capacity_kg` are still in the file's units.
    """
    rounding = str(settings.get("rounding", rounding))
    if rounding not in ROUNDINGS:
        raise unknown("rounding", rounding, ROUNDINGS)
    if (capacity := max(vehicle["capacity_kg"] for vehicle in vehicles)) <= 0:
        raise InputError(f"{path}: the capacity must be above 0, not {capacity:g}.")
    kg = positive_setting(settings, "kg_per_unit", PRESETS[DEFAULT].capacity_kg / capacity)
    for stop in stops:
        for field, what in _LOADS.items():
            if stop.get(field, 0) < 0:
                raise InputError(
                    f"{path}: customer {stop['name']} has a negative {what}, {stop[field]:g}."
                )
    depot, *customers = (
        stop | {field: stop[field] * kg for field in _LOADS if field in stop} for stop in stops
    )
    note = (
        f"{path.name} has no units or vehicle physics. Unless set otherwise: the default 10-tonne "
        f"diesel truck at 60 km/h; a unit of distance is 1 km (rounding: {rounding}), of time "
        f"1 minute and of demand {kg:.4g} kg."
    )
    return {
        "format_version": 1,
        "name": path.stem,
        "notes": [note],
        "depot": depot,
        "customers": customers,
        "vehicles": [each | {"capacity_kg": each["capacity_kg"] * kg} for each in vehicles],
        "speeds_kmh": [60],
        "distance_km": _rows(ROUNDINGS[rounding](distances)),
    }


def _rows(matrix: Floats) -> list[list[float]]:
    """Equal entries share one object, which makes a rounded matrix a quarter of the size."""
    values = np.unique(matrix)
    shared = values.astype(object)
    return [shared[values.searchsorted(row)].tolist() for row in matrix]
