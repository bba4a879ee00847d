"""What the benchmark formats share: rows of numbers, rounding conventions and the default truck."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pareto.errors import InputError, unknown

MOST_STOPS = 2001  # the distance matrix is held whole
_PAYLOAD_KG = 3650.0

# The small allowances keep a distance that is whole, but for its last bit, from slipping a step.
ROUNDINGS: dict[str, Callable[[float], float]] = {
    "none": lambda distance: distance,
    "nearest": lambda distance: math.floor(distance + 0.5),
    "down": lambda distance: math.floor(distance + 1e-9),
    "up": lambda distance: math.ceil(distance - 1e-9),
    "dimacs": lambda distance: math.floor(10 * distance + 1e-9) / 10,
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


def unitless_instance(
    path: Path,
    stops: list[dict[str, Any]],
    distances: list[list[float]],
    fleet: tuple[float, int | None],
    rounding: str,
    settings: Mapping[str, Any],
) -> dict[str, Any]:
    """An instance from a file with no units and no physics, whose times equal its distances.

    The stops' `demand_kg` are still in the file's units, as is the capacity in `fleet`.
    """
    rounding, (capacity, count) = str(settings.get("rounding", rounding)), fleet
    if rounding not in ROUNDINGS:
        raise unknown("rounding", rounding, ROUNDINGS)
    if capacity <= 0:
        raise InputError(f"{path}: the capacity must be above 0, not {capacity:g}.")
    given = str(settings.get("kg_per_unit", _PAYLOAD_KG / capacity))
    if not (is_number(given) and float(given) > 0):
        raise InputError(f"--set kg_per_unit={given}: give a number above 0.")
    kg, rounded = float(given), ROUNDINGS[rounding]
    for stop in stops:
        if stop["demand_kg"] < 0:
            raise InputError(
                f"{path}: customer {stop['name']} has a negative demand, {stop['demand_kg']:g}."
            )
    depot, *customers = (stop | {"demand_kg": stop["demand_kg"] * kg} for stop in stops)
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
        "vehicles": [{"name": "truck", "capacity_kg": capacity * kg, "count": count}],
        "speeds_kmh": [60],
        "distance_km": [[rounded(distance) for distance in row] for row in distances],
    }
