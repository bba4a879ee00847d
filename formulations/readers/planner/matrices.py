"""Tables of distances and travel times: square, or with a row for each pair of stops."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from formulations.readers.planner.matrix_completion import Legs, completed
from formulations.readers.planner.stops import Sites
from formulations.readers.planner.units import KM, MINUTES
from pareto.files.tables.columns import Column, Headings, simplified
from pareto.files.tables.numbers import decimal_mark
from pareto.files.tables.records import Findings, Records, as_name, as_number, header_of
from pareto.files.tables.sheets import HEADER_ROWS, Cell, Row, Sheet, cell_name
from pareto.files.tables.times import read_moment

HEADINGS = Headings(
    Column("from", "origin,source,from name,from id,origin id,input id,start,von"),
    Column("to", "destination,target,to name,to id,destination id,target id,end,nach"),
    Column("distance", "distance,dist,road distance,length,entfernung", KM),
    Column("time", "time,duration,travel time,driving time,fahrzeit", MINUTES),
    Column("km", "kilometres,kilometers"),
    Column("minutes", "min"),
    Column("value"),
)
_QUANTITIES = {"distances": ("distance", "km"), "times": ("time", "minutes")}
_UNITS = {"distances": KM, "times": MINUTES}
_PAIRS_SHOWN = 5


@dataclass
class _Labels:
    """From a label to the place of its site in the instance."""

    sites: Sites
    places: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.places = {site["name"].casefold(): k for k, site in enumerate(self.sites.ordered)}

    def count_from(self, labels: set[str], sheet: Sheet, findings: Findings) -> None:
        """Routing services number the stops in the order that they were given."""
        for first in (0, 1) if not labels <= self.places.keys() else ():
            numbers = [str(k) for k in range(first, first + len(self.sites.listed))]
            if labels == set(numbers):
                self.places = dict(zip(numbers, self.in_sheet_order(), strict=True))
                findings.assumptions.append(
                    f"{sheet.where} numbers the stops from {first}, in the order of their sheet."
                )

    def in_sheet_order(self) -> list[int]:
        return [self.places[site["name"].casefold()] for site in self.sites.listed]


def holds_distances(sheet: Sheet | None) -> bool:
    return bool(sheet and _is_pairs(sheet) and _keys(sheet) & set(_QUANTITIES["distances"]))


def _keys(sheet: Sheet) -> set[str]:
    header = sheet.rows[header_of(sheet, HEADINGS)[0]][1]
    return {match.column.key for match in map(HEADINGS.match, header[:20]) if match}


def _is_pairs(sheet: Sheet) -> bool:
    return {"from", "to"} <= _keys(sheet)


def read_matrices(sheets: Mapping[str, Sheet], sites: Sites, findings: Findings) -> dict[str, Any]:
    tables: dict[str, Legs] = {}
    for part in (part for part in _QUANTITIES if part in sheets):
        read = _pairs if _is_pairs(sheets[part]) else _square
        found = read(sheets[part], part, _Labels(sites), findings)
        tables |= {kind: found[kind] for kind in found if kind == part or kind not in sheets}
    if not tables or findings.mistakes:
        return {}
    return completed(tables, sites.ordered, findings)


def _pairs(sheet: Sheet, part: str, labels: _Labels, findings: Findings) -> dict[str, Legs]:
    records, size = Records(sheet, HEADINGS, findings, texts=("from", "to")), len(labels.places)
    keys = {kind: key for kind, both in _QUANTITIES.items() for key in both if key in records.found}
    if part not in keys and "value" in records.found:
        keys[part] = "value"
    if part not in keys:
        records.require(_QUANTITIES[part][0])
    ends = [[records.text(row, key).casefold() for key in ("from", "to")] for row in records]
    labels.count_from({label for pair in ends for label in pair}, sheet, findings)
    tables = {
        kind: Legs(
            sheet,
            np.full((size, size), np.nan),
            key in ("km", "minutes") or bool(records.found[key][1].unit),
        )
        for kind, key in keys.items()
    }
    strangers = set()
    for row, pair in zip(records, ends, strict=True):
        strangers.update(unlisted := [label for label in pair if label not in labels.places])
        for kind, table in () if unlisted else tables.items():
            at = labels.places[pair[0]], labels.places[pair[1]]
            value = (records.minutes if kind == "times" else records.number)(row, keys[kind])
            table.has_unit |= (
                kind == "times" and read_moment(records.cell(row, keys[kind])) is not None
            )
            if value is not None and abs(table.values[at] - value) > 0:
                records.fault(row[0], keys[kind], "differs from an earlier row for the same pair.")
            table.values[at] = math.nan if value is None else value
    _note_strangers(sheet, strangers, findings)
    return tables


def _square(sheet: Sheet, part: str, labels: _Labels, findings: Findings) -> dict[str, Legs]:
    size = len(labels.places)
    top = next(
        (k for k, (_, cells) in enumerate(sheet.rows[:HEADER_ROWS]) if len(cells) >= size), 0
    )
    rows, hints = (
        sheet.rows[top:],
        [sheet.title, *(str(cells[0]) for _, cells in sheet.rows[: top + 1])],
    )
    if len(rows) == size and all(len(cells) == size for _, cells in rows):
        findings.assumptions.append(
            f"{sheet.where} has no names, so it is read in the order of the stops' sheet."
        )
        starts = ends = list[int | None](labels.in_sheet_order())
        skipped = 0
    else:
        (_, header), *rows = rows
        skipped = int(
            max((len(cells) for _, cells in rows), default=0) > size
            or header[0] == ""
            or len(header) > size
        )
        is_bare = len(header) == size  # a header with no corner
        across = [as_name(cell).casefold() for cell in header[0 if is_bare else 1 :]]
        down = [as_name(cells[0]).casefold() for _, cells in rows] if skipped else across
        labels.count_from({*across, *down}, sheet, findings)
        starts, ends = ([labels.places.get(label) for label in side] for side in (down, across))
        _note_strangers(sheet, {*across, *down} - labels.places.keys(), findings)
        for side in (across, down):
            if len(set(side)) < len(side) or len(down) != len(rows):
                findings.mistakes.append(
                    f"{sheet.where}: each stop must have one row and one column."
                )
                return {}
    words = [word for hint in hints for word in simplified(hint).split("_")]
    unit = next((_UNITS[part][word] for word in words if word in _UNITS[part]), None)
    mark = decimal_mark(c for _, cells in rows for c in cells[skipped:] if isinstance(c, str))
    table = Legs(sheet, np.full((size, size), np.nan), unit is not None)
    for start, row in zip(starts, rows, strict=True):
        if len(row[1]) > skipped + len(ends):
            findings.mistakes.append(
                f"{sheet.where}, row {row[0]}: has more cells than there are columns."
            )
        for column, (end, cell) in enumerate(zip(ends, row[1][skipped:], strict=False), skipped):
            if start is not None and end is not None and cell not in ("", "-"):
                table.values[start, end] = _entry(
                    table, row, column, cell, mark, unit, part, findings
                )
    return {part: table}


def _entry(
    table: Legs,
    row: Row,
    column: int,
    cell: Cell,
    mark: str | None,
    unit: float | None,
    part: str,
    findings: Findings,
) -> float:
    if part == "times" and (moment := read_moment(cell)):
        table.has_unit = True
        return moment[0]
    try:
        if (value := as_number(cell, mark, table.sheet.delimiter)) < 0:
            raise ValueError(f"{value:g} is below 0.")
    except ValueError as error:
        findings.mistakes.append(
            f"{table.sheet.where}, row {row[0]}, cell {cell_name(row[0], column)}: {error}"
        )
        return math.nan
    return value * (unit or 1.0)


def _note_strangers(sheet: Sheet, strangers: set[str], findings: Findings) -> None:
    if strangers:
        some = ", ".join(sorted(strangers)[:_PAIRS_SHOWN]) + ", ..." * (
            len(strangers) > _PAIRS_SHOWN
        )
        findings.assumptions.append(
            f"{sheet.where}: not used are places that are no stops: {some}."
        )
