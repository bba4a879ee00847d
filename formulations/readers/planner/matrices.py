"""Tables of distances and travel times: square, or with a row for each pair of stops."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from formulations.readers.planner import matrix_units, osrm
from formulations.readers.planner.legs import UNITS, Legs, Places, is_entry
from formulations.readers.planner.matrix_completion import completed
from formulations.readers.planner.stops import Sites
from formulations.readers.planner.units import KM, MINUTES
from pareto.errors import InputError
from pareto.files.tables.columns import Column, Headings, simplified
from pareto.files.tables.numbers import decimal_mark
from pareto.files.tables.records import Findings, Records, as_name, folded, header_of
from pareto.files.tables.sheets import HEADER_ROWS, Cell, Row, Sheet

SETTINGS = matrix_units.SETTINGS
HEADINGS = Headings(
    Column("from", "origin,source,from name,from id,origin id,input id,start,von"),
    Column("to", "destination,target,to name,to id,destination id,target id,end,nach"),
    Column("distance", "distance,dist,road distance,length,entfernung,distances", KM),
    Column("time", "time,duration,travel time,driving time,fahrzeit,durations", MINUTES),
    Column("km", "kilometres,kilometers"),
    Column("minutes", "min"),
    Column("value"),
)
_QUANTITIES = {"distances": ("distance", "km"), "times": ("time", "minutes")}
_PAIRS_SHOWN = 5
_NO_UNIT = re.compile(r"['\u2019]s|\b\w ?& ?\w(?![a-z])|km/h", re.IGNORECASE)  # Tom's, M&S


def _label(cell: Cell) -> str:
    return folded(as_name(cell))


@dataclass
class _Labels:
    """From a label to the place of its site in the instance."""

    sites: Sites
    places: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.places = {_label(site["name"]): k for k, site in enumerate(self.sites.ordered)}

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
        return [self.places[_label(site["name"])] for site in self.sites.listed]


def holds_distances(sheet: Sheet | None) -> bool:
    if isinstance(sheet, osrm.Reply):
        return True  # if it has none, read_matrices says so
    return bool(sheet and _is_pairs(sheet) and _keys(sheet) & set(_QUANTITIES["distances"]))


def _keys(sheet: Sheet) -> set[str]:
    header = sheet.rows[header_of(sheet, HEADINGS)[0]][1]
    return {match.column.key for match in map(HEADINGS.match, header[:20]) if match}


def _is_pairs(sheet: Sheet) -> bool:
    return {"from", "to"} <= _keys(sheet)


def read_matrices(
    sheets: Mapping[str, Sheet],
    sites: Sites,
    settings: Mapping[str, Any],
    checks_coordinates: bool,
    findings: Findings,
) -> dict[str, Any]:
    places = Places(sites.ordered, checks_coordinates)
    tables: dict[str, Legs] = {}
    for part in (part for part in _QUANTITIES if part in sheets):
        sheet, labels = sheets[part], _Labels(sites)
        if isinstance(sheet, osrm.Reply):
            found = osrm.read_tables(sheet, part, labels.in_sheet_order(), places, findings)
        else:
            found = (_pairs if _is_pairs(sheet) else _square)(sheet, part, labels, findings)
        tables |= {kind: found[kind] for kind in found if kind == part or kind not in tables}
    findings.raise_mistakes()
    if tables and "distances" not in tables:
        _require_positions(tables["times"].sheet, places)
    return completed(tables, places, settings, findings)


def _require_positions(sheet: Sheet, places: Places) -> None:
    for place in range(len(places.sites)):
        if math.isnan(places.straight_km(place, place)):
            remedy = osrm.ASK_FOR_BOTH if isinstance(sheet, osrm.Reply) else "Add either."
            raise InputError(
                f"{sheet.where}: has no distances, and the stop {places.name(place)} has no "
                f"position to estimate them from. {remedy}"
            )


def _pairs(sheet: Sheet, part: str, labels: _Labels, findings: Findings) -> dict[str, Legs]:
    records, size = Records(sheet, HEADINGS, findings, texts=("from", "to")), len(labels.places)
    keys = {kind: key for kind, both in _QUANTITIES.items() for key in both if key in records.found}
    if part not in keys and "value" in records.found:
        keys[part] = "value"
    if part not in keys:
        records.require(_QUANTITIES[part][0])
    starts, ends = ([records.cell(row, key) for row in records] for key in ("from", "to"))
    named = {cell: _label(cell) for cell in {*starts, *ends}}
    labels.count_from(set(named.values()), sheet, findings)
    strangers = _note_strangers(sheet, set(named.values()) - labels.places.keys(), findings)
    places = {cell: labels.places[label] for cell, label in named.items() if label in labels.places}
    tables, loose_ends = {}, defaultdict(list)
    for row, start, end in zip(records, starts, ends, strict=True) if strangers else ():
        if (start in places) != (end in places):
            stranger = as_name(end if start in places else start)
            loose_ends[stranger].append((row[0], places.get(start), places.get(end)))
    for kind, key in keys.items():
        column, match = records.found[key]
        if kind != part and all(records.cell(row, key) == "" for row in records):
            continue
        has_unit = match.unit or key in ("km", "minutes")
        table = tables[kind] = Legs(sheet, kind, size, match.factor if has_unit else None)
        table.columns[:], table.strangers, table.loose_ends = column, strangers, loose_ends
        for row, start, end in zip(records, starts, ends, strict=True):
            if start not in places or end not in places:
                continue
            at = places[start], places[end]
            try:
                value = table.read(records.cell(row, key), records.mark)
            except ValueError as error:
                records.fault(row[0], key, str(error))
                continue
            if math.isnan(earlier := table.values[at]):
                table.values[at], table.rows[at] = value, row[0]
            elif not math.isnan(value) and value != earlier:
                records.fault(row[0], key, f"differs from row {table.rows[at]}, for the same pair.")
    return tables


def _square(sheet: Sheet, part: str, labels: _Labels, findings: Findings) -> dict[str, Legs]:
    size, strangers = len(labels.places), ""
    if _has_no_names(sheet.rows, size):
        findings.assumptions.append(
            f"{sheet.where} has no names, so it is read in the order of the stops' sheet."
        )
        top, rows, skipped, has_corner = len(sheet.rows) - size, sheet.rows[-size:], 0, False
        starts = ends = list[int | None](labels.in_sheet_order())
    else:
        early = enumerate(sheet.rows[:HEADER_ROWS])
        top = next((k for k, (_, cells) in early if len(cells) >= size), 0)
        (_, header), *rows = sheet.rows[top:]
        widest = max((len(cells) for _, cells in rows), default=0)
        has_corner = header[0] == "" or len(header) > size or len(header) == widest == len(rows) + 1
        skipped = int(has_corner or widest > size)
        across = [_label(cell) for cell in header[int(has_corner) :]]
        down = [_label(cells[0]) for _, cells in rows] if skipped else across
        labels.count_from({*across, *down}, sheet, findings)
        starts, ends = ([labels.places.get(label) for label in side] for side in (down, across))
        strangers = _note_strangers(sheet, {*across, *down} - labels.places.keys(), findings)
        if cause := _against_names(across, down, len(rows), labels):
            findings.mistakes.append(f"{sheet.where}: {cause}")
            return {}
    above = [str(cells[0]) for _, cells in sheet.rows[: top + has_corner]]
    table = Legs(sheet, part, size, _stated_unit([*reversed(above), sheet.title], part))
    table.strangers = strangers
    _fill(table, list(zip(starts, rows, strict=True)), ends, skipped, findings)
    return {part: table}


def _stated_unit(hints: list[str], part: str) -> float | None:
    """The factor of the first unit that these texts name."""
    words = (word for hint in hints for word in simplified(_NO_UNIT.sub(" ", hint)).split("_"))
    return next(filter(None, map(UNITS[part].get, words)), None)


def _against_names(across: list[str], down: list[str], rows: int, labels: _Labels) -> str:
    sides = {"row": down, "column": across}
    is_doubled = any(len(set(side)) < len(side) for side in sides.values())
    if (
        len(down) != rows
        or is_doubled
        or any(labels.places.keys().isdisjoint(s) for s in sides.values())
    ):
        return (
            "each stop must have one row and one column, with its name in the first column and "
            "the first row. A list of pairs needs the columns from and to."
        )
    for (word, side), other in zip(sides.items(), (across, down), strict=True):
        lacking = sorted(set(other) & labels.places.keys() - set(side))
        if lacking and (odd := sorted(set(side) - set(other) - labels.places.keys())):
            name = labels.sites.ordered[labels.places[lacking[0]]]["name"]
            return f"has no {word} for the stop {name!r}, but one for {odd[0]!r}. Is it misspelt?"
    return ""


def _has_no_names(rows: list[Row], size: int) -> bool:
    """Whether the last rows are a square of entries, whose rows may end in empty cells."""
    titles, square = rows[:-size], [cells for _, cells in rows[-size:]]
    if len(square) < size or max(map(len, square)) != size:
        return False
    # Numbers as names leave the corner empty, but not the rest of the diagonal.
    has_corner = square[0][0] == "" and square[1][1:2] not in ([], [""])
    is_titled = all(len(cells) < size for _, cells in titles)
    return is_titled and not has_corner and all(map(is_entry, square[0]))


def _fill(
    table: Legs,
    rows: list[tuple[int | None, Row]],
    ends: list[int | None],
    skipped: int,
    findings: Findings,
) -> None:
    """`skipped` is the number of columns of names at the side."""
    texts = (c for _, (_, cells) in rows for c in cells[skipped:] if isinstance(c, str))
    mark = decimal_mark(texts)
    columns = {end: column for column, end in enumerate(ends, skipped) if end is not None}
    table.columns[:, list(columns)] = list(columns.values())
    for start, (number, cells) in rows:
        if len(cells) > skipped + len(ends):
            findings.mistakes.append(
                f"{table.sheet.where}, row {number}: has more cells than there are columns."
            )
        if start is None:
            continue
        table.rows[start, list(columns)] = number
        for end, column in columns.items():
            cell = cells[column] if column < len(cells) else ""
            try:
                table.values[start, end] = table.read(cell, mark)
            except ValueError as error:
                findings.mistakes.append(f"{table.place(start, end)}: {error}")


def _note_strangers(sheet: Sheet, strangers: set[str], findings: Findings) -> str:
    some = ", ".join(sorted(strangers)[:_PAIRS_SHOWN]) + ", ..." * (len(strangers) > _PAIRS_SHOWN)
    if strangers:
        findings.assumptions.append(
            f"{sheet.where}: not used are places that are no stops: {some}."
        )
    return some
