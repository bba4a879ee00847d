"""Which sheets of a workbook hold its plan: the vehicles' tabs, or one table."""

import hashlib
import re
from collections.abc import Iterable

from pareto.errors import InputError
from pareto.files.tables.columns import simplified
from pareto.files.tables.records import as_name
from pareto.files.tables.sheets import HEADER_ROWS, Cell, Sheet

CHECKSUM = "tabs_checksum"

_TAB = re.compile(r"route\s*\d+", re.IGNORECASE)


def checksum(rows: Iterable[list[Cell]]) -> str:
    """Of the cells that hold something, to fewer digits than any spreadsheet keeps."""
    cells = (cell for row in rows for cell in row if cell not in ("", None))
    words = (f"{cell:.9g}" if isinstance(cell, int | float) else as_name(cell) for cell in cells)
    return "sha256:" + hashlib.sha256("\n".join(words).encode()).hexdigest()[:16]


def vehicle_tabs(book: list[Sheet]) -> list[Sheet]:
    """The sheets that have the columns of a driver's tab, which has none for the route."""

    def is_header(cells: list[Cell]) -> bool:
        names = set(map(simplified, cells[:200]))
        return {"stop", "task"} <= names and names.isdisjoint(("route", "trip", "tour"))

    return [sheet for sheet in book if any(is_header(row) for _, row in sheet.rows[:HEADER_ROWS])]


def vehicle_cell(tab: Sheet) -> tuple[int, int, str]:
    """The row, the column and the text of the cell beside "Route N"."""
    for number, cells in tab.rows[:HEADER_ROWS]:
        for place, cell in enumerate(cells[:-1]):
            if _TAB.fullmatch(str(cell)):
                return number, place + 1, as_name(cells[place + 1])
    raise InputError(
        f"{tab.where}: names no vehicle. Above the table, write Route 1 in one cell "
        "and the vehicle's name in the next."
    )


def are_as_written(tabs: list[Sheet], book: list[Sheet]) -> bool:
    """If so, the table beside them holds the same plan, or else the planner's changes."""
    written = [CHECKSUM, checksum(cells for tab in tabs for _, cells in tab.rows)]
    return any(cells == written for sheet in book for _, cells in sheet.rows)
