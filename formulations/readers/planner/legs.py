"""A table of distances or times as it was read, before its gaps and its unit are settled."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.model.globe import great_circle_km
from formulations.readers.planner.units import KM, MINUTES
from pareto.files.tables.records import as_number
from pareto.files.tables.sheets import Cell, Sheet, cell_name
from pareto.files.tables.times import read_moment

UNITS = {"distances": KM, "times": MINUTES}

_EMPTY = ("", "-", "\u2013")
_NO_ROAD = {
    *("null", "none", "nil", "nan", "na", "n/a", "#n/a", "inf", "+inf", "infinity", "\u221e"),
    *("x", "no road", "no route", "unreachable"),
}


class Legs:
    def __init__(self, sheet: Sheet, kind: str, size: int, factor: float | None) -> None:
        self.sheet, self.kind = sheet, kind
        self.factor = factor  # from the table's unit to ours; None while that is unknown
        self.strangers = ""  # its places that are no stops, for messages
        # Of a list, by each such place: the rows that join it to a stop, with None for its end.
        self.loose_ends: dict[str, list[tuple[int, int | None, int | None]]] = {}
        # In the table's own unit. NaN where none is given, and infinite where there is no road.
        self.values = np.full((size, size), np.nan)
        # Of each leg's cell. Row 0 where the table has no cell for it, not even an empty one.
        self.rows = np.zeros((size, size), np.int32)
        self.columns = np.zeros((size, size), np.int32)

    def place(self, start: int, end: int) -> str:
        """For a message: the leg's cell, or else that of the way back."""
        for at in ((start, end), (end, start)):
            if row := int(self.rows[at]):
                return f"{self.sheet.where}, row {row}, cell {cell_name(row, self.columns[at])}"
        return self.sheet.where

    def read(self, cell: Cell, mark: str | None) -> float:
        """Raises ValueError with a sentence on what is wrong."""
        if cell in _EMPTY:
            return math.nan
        unit = None
        if isinstance(cell, str):
            if len(cell) < 20 and cell.replace(".", "", mark == ".").isdecimal():
                return float(cell)  # most cells, and there may be millions
            if cell.lower() in _NO_ROAD:
                return math.inf
            number, _, word = cell.rpartition(" ")
            if number and (unit := UNITS[self.kind].get(word.lower())):
                cell = number.strip()
        if self.kind == "times" and not unit and (moment := read_moment(cell)) and not moment[1]:
            cell, unit = moment[0], 1.0
        if (value := as_number(cell, mark, self.sheet.delimiter)) < 0:
            raise ValueError(f"{value:g} is below 0. Write null if there is no road.")
        if unit is None:
            return value
        self.factor = self.factor or unit
        return value * (unit / self.factor)


def is_entry(cell: Cell) -> bool:
    """Whether a cell looks like a leg's, and not like a name."""
    text = str(cell).lower()
    return text in _EMPTY or text in _NO_ROAD or text.lstrip("-+.,")[:1].isdecimal()


@dataclass(frozen=True)
class Places:
    """The sites in the instance's order, as a table is checked against them."""

    sites: list[dict[str, Any]]
    are_trusted: bool  # whether their coordinates may refuse a table

    def name(self, place: int) -> str:
        return repr(self.sites[place]["name"])

    def leg(self, start: int, end: int) -> str:
        return f"from {self.name(start)} to {self.name(end)}"

    def straight_km(self, start: int, end: int) -> float:
        """NaN if one of them has no position."""
        here, there = self.sites[start], self.sites[end]
        if (a := degrees(here)) and (b := degrees(there)):
            return great_circle_km(a, b)
        x, y = (here.get(key, math.nan) - there.get(key, math.nan) for key in ("x_km", "y_km"))
        return math.hypot(x, y)


def degrees(site: Mapping[str, Any]) -> tuple[float, float] | None:
    has_both = "longitude" in site and "latitude" in site
    return (site["longitude"], site["latitude"]) if has_both else None
