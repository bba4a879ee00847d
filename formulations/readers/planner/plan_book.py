"""Which sheets of a workbook hold its plan: the vehicles' tabs, or one table."""

import hashlib
import re
from collections.abc import Iterable

from pareto.files.tables.records import as_name
from pareto.files.tables.sheets import Cell, Sheet

CHECKSUM = "tabs_checksum"

_TAB = re.compile(r"route\s*\d+", re.IGNORECASE)


def checksum(rows: Iterable[list[Cell]]) -> str:
    """Of the cells that hold something, to fewer digits than any spreadsheet keeps."""
    cells = (cell for row in rows for cell in row if cell not in ("", None))
    words = (f"{cell:.9g}" if isinstance(cell, int | float) else as_name(cell) for cell in cells)
    return "sha256:" + hashlib.sha256("\n".join(words).encode()).hexdigest()[:16]


def vehicle_tabs(book: list[Sheet]) -> list[Sheet]:
    """The sheets of a workbook that begin with "Route N" and a vehicle, and nothing else."""
    firsts = ((sheet, sheet.rows[0][1]) for sheet in book if sheet.rows and not sheet.delimiter)
    return [sheet for sheet, cells in firsts if len(cells) == 2 and _TAB.fullmatch(str(cells[0]))]


def are_as_written(tabs: list[Sheet], book: list[Sheet]) -> bool:
    """If so, the table beside them holds the same plan, or else the planner's changes."""
    written = [CHECKSUM, checksum(cells for tab in tabs for _, cells in tab.rows)]
    return any(cells == written for sheet in book for _, cells in sheet.rows)
