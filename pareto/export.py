"""A front as CSV, a workbook or JSON."""

import csv
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pareto.errors import InputError
from pareto.files import replacing
from pareto.front import objectives_of, solutions

_FLAGS = ("supported", "proven", "joins_next", "attained")
_EXCEL_ROWS = 1_048_576

Table = list[list[Any]]


def export(front: xr.Dataset, path: Path) -> None:
    with replacing(path) as scratch:
        WRITERS[path.suffix.lower()](front, scratch)


def _plain(value: Any) -> Any:
    """A Python value, with whole numbers as integers."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else value
    )


def _points(front: xr.Dataset) -> Table:
    """One row a point. The objectives come first, so that any tool can read them as x and y."""
    names = [each.name for each in objectives_of(front)]
    columns = [*front["value"].values.T, *(front[name].values for name in ("point", *_FLAGS))]
    rows = ([*map(_plain, row), front.attrs["status"]] for row in zip(*columns, strict=True))
    return [[*names, "point", *_FLAGS, "status"], *rows]


def _decisions(front: xr.Dataset) -> Table:
    """One row for each variable that is not zero, or else for each leg of each plan."""
    if "leg" in front.dims:
        names = [name for name in front.data_vars if front[name].dims == ("point", "leg")]
        places, legs = np.nonzero(front["route"].values >= 0)
        columns = [front["point"].values[places], *(front[n].values[places, legs] for n in names)]
        return [["point", *names], *(list(map(_plain, row)) for row in zip(*columns, strict=True))]
    found = zip(front["point"].values, solutions(front), strict=True)
    rows = [[int(point), name, _plain(x)] for point, each in found for name, x in each.items()]
    return [["point", "variable", "value"], *rows]


def _solutions(front: xr.Dataset) -> list[Any]:
    if "leg" not in front.dims:
        return solutions(front)
    (_, *names), *rows = _decisions(front)
    legs: dict[int, list[Any]] = {point: [] for point in front["point"].values}
    for point, *row in rows:
        legs[point].append(dict(zip(names, row, strict=True)))
    return list(legs.values())


def _about(front: xr.Dataset) -> dict[str, Any]:
    return {key: _plain(value) for key, value in front.attrs.items()}


def _objectives(front: xr.Dataset) -> list[dict[str, Any]]:
    pairs = zip(objectives_of(front), front["tolerance"].values, strict=True)
    return [vars(objective) | {"tolerance": _plain(limit)} for objective, limit in pairs]


def _write_csv(front: xr.Dataset, path: Path) -> None:
    def inert(cell: Any) -> Any:  # a spreadsheet would run such text as a formula
        is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if is_risky else cell

    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in _points(front))


def _write_workbook(front: xr.Dataset, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    objectives = _objectives(front)
    sheets: dict[str, Table] = {
        "front": _points(front),
        "decisions": _decisions(front),
        "objectives": [list(objectives[0]), *(list(each.values()) for each in objectives)],
        "about": [["attribute", "value"], *map(list, _about(front).items())],
    }
    book = Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        if len(table) > _EXCEL_ROWS:
            raise InputError(
                f"The {title} need more rows than a sheet has. Export to JSON instead."
            )
        sheet = book.create_sheet(title)
        for row, values in enumerate(table, 1):
            for column, value in enumerate(values, 1):
                is_text = isinstance(value, str)
                cell = sheet.cell(
                    row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if is_text else value
                )
                if is_text:
                    cell.data_type = "s"  # never a formula
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            longest = max(len(str(values[cell.column - 1])) for values in table[:200])
            sheet.column_dimensions[cell.column_letter].width = min(longest + 3, 50)
        sheet.freeze_panes = "A2"
    book.save(path)


def _write_json(front: xr.Dataset, path: Path) -> None:
    points = [
        {
            "point": row[2],
            "value": row[:2],
            **dict(zip(_FLAGS, row[3:], strict=False)),
            "solution": each,
        }
        for row, each in zip(_points(front)[1:], _solutions(front), strict=True)
    ]
    payoff = [list(map(_plain, row)) for row in front["payoff"].values]
    document = _about(front) | {
        "objectives": _objectives(front),
        "payoff": payoff,
        "points": points,
    }
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


WRITERS: dict[str, Callable[[xr.Dataset, Path], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".json": _write_json,
}
