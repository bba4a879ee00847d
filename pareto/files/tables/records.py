"""The rows under a header, read cell by cell. Mistakes are collected, to be reported together."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from pareto.errors import InputError
from pareto.files.tables.columns import Headings, Match, simplified
from pareto.files.tables.numbers import decimal_mark, read_number
from pareto.files.tables.sheets import HEADER_ROWS, Cell, Row, Sheet, cell_name
from pareto.files.tables.times import read_moment

_MISTAKES_SHOWN = 50
_CURRENCY = re.compile(r"[€$£¥]|\b(?:EUR|USD|GBP|CHF)\b", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*\d\.?)\s*([a-z_]+)", re.IGNORECASE)
_CODES = {"€": "EUR", "£": "GBP"}
_TOTALS = ("total", "totals", "sum", "summe", "gesamt", "totaal", "grand_total")
_DASHES = ("", "-", "\u2013")
_BLANKS = (*_DASHES, "n/a", "na", "null", "none", "nan")


@dataclass
class Findings:
    """What reading the sheets of one input brought up."""

    mistakes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # these must stand out
    unchecked: list[str] = field(default_factory=list)  # unused headings that look like rules

    def raise_mistakes(self) -> None:
        if count := len(self.mistakes):
            more = [f"And {count - _MISTAKES_SHOWN} more."] * (count > _MISTAKES_SHOWN)
            lines = [f"{count} mistakes:"] * (count > 1) + self.mistakes[:_MISTAKES_SHOWN] + more
            raise InputError("\n".join(lines))


def header_of(sheet: Sheet, headings: Headings) -> tuple[int, int]:
    """The place of the row that names the most columns, and how many it names."""
    scores = [headings.fitness(cells) for _, cells in sheet.rows[:HEADER_ROWS]] or [0]
    return scores.index(max(scores)), max(scores)


def spare_headings(sheet: Sheet, headings: Headings) -> list[str]:
    """Those that fit no column, or whose column another heading fits better."""
    header = sheet.rows[header_of(sheet, headings)[0]][1][:500] if sheet.rows else []
    fits = [(str(c), m if (m := headings.match(c)) and m.factor else None) for c in header]
    best = {m.column.key: m.rank for m in sorted((m for _, m in fits if m), key=lambda m: -m.rank)}
    return [c for c, m in fits if simplified(c) and (not m or m.rank > best[m.column.key])]


class Records:
    def __init__(
        self,
        sheet: Sheet,
        headings: Headings,
        findings: Findings,
        texts: tuple[str, ...] = (),
        notes_unused: bool = True,
    ) -> None:
        """`texts` are the columns whose cells say nothing on the file's decimal mark."""
        self.headings = headings
        self.sheet, self._findings, self.currencies = sheet, findings, set[str]()
        top, named = header_of(sheet, headings)
        if named < 2:
            raise InputError(
                f"{sheet.where}: no row names the columns, such as "
                f"{', '.join(list(headings.columns)[:5])}. "
                "`pareto instances template` writes an example."
            )
        self._header_row, header = sheet.rows[top]
        self._header = header
        self.found: dict[str, tuple[int, Match]] = {}
        self.spare: dict[int, str] = {}  # the unused headings, by their place
        self._read_header(header, headings)
        if notes_unused:
            self.note_unused(list(self.spare.values()))
        self.rows = [row for row in sheet.rows[top + 1 :] if self._is_data(row, header)]
        places = [place for key, (place, _) in self.found.items() if key not in texts]
        cells = (cells[k] for _, cells in self.rows for k in places if k < len(cells))
        self.mark = decimal_mark(_CURRENCY.sub("", c).strip() for c in cells if isinstance(c, str))
        self._day: tuple[datetime.date, str] | None = None
        if sheet.code_page:
            findings.assumptions.append(
                f"{sheet.where} is read as {sheet.code_page}. If names look wrong, "
                "save it as CSV UTF-8, or add --set encoding=NAME."
            )

    def _read_header(self, header: list[Cell], headings: Headings) -> None:
        matches = [(place, headings.match(cell)) for place, cell in enumerate(header[:500])]
        for place, match in sorted(
            ((p, m) for p, m in matches if m), key=lambda pair: pair[1].rank
        ):
            key, rival = match.column.key, self.found.setdefault(match.column.key, (place, match))
            self.currencies.update(_currencies(str(header[place])))
            if rival[0] != place and rival[1].rank == match.rank:
                self.fault(self._header_row, place, f"is a second column for {key}. Keep one.")
            elif rival[0] == place and match.factor is None:
                units = ", ".join(match.column.units)
                cause = f"one of {units}" if units else f"that of {key}. Convert the column"
                self.fault(
                    self._header_row, place, f"the unit of {header[place]!r} is not {cause}."
                )
        used = {place for place, _ in self.found.values()}
        missing = [
            key
            for key, column in headings.columns.items()
            if key not in self.found and column.refuses_slips
        ]
        for place, cell in enumerate(header[:500]):
            if place in used or cell == "":
                continue
            if meant := headings.resembled(cell, missing):
                remedy = f"Call it {meant}, or else something quite different to have it ignored."
                self.fault(self._header_row, place, f"the column {cell!r} is unknown. {remedy}")
            self.spare[place] = str(cell)

    def note_unheaded(self) -> None:
        unheaded = (
            cell_name(number, place)
            for number, cells in self.rows
            for place, cell in enumerate(cells)
            if cell != "" and self._header[place : place + 1] in ([], [""])
        )
        if first := next(unheaded, ""):
            self._findings.assumptions.append(
                f"{self.sheet.where}: cells with no heading above them, such as {first}, "
                "are not used."
            )

    def note_unused(self, ignored: list[str]) -> None:
        if ignored:
            self._findings.assumptions.append(
                f"{self.sheet.where}: not used are the columns {', '.join(ignored)}."
            )

    def note_reading(self, key: str, doubtful: tuple[str, ...]) -> None:
        """Say which column a heading was taken for, if it is one that may mean something else."""
        heading = self._header[self.found[key][0]] if key in self.found else ""
        if simplified(heading) in doubtful:
            self._findings.assumptions.append(
                f"{self.sheet.where}: the column {heading!r} is read as {key}."
            )

    def _is_data(self, row: Row, header: list[Cell]) -> bool:
        number, cells = row
        if len(cells) > len(header) and self.sheet.delimiter:
            self.fault(
                number,
                len(cells) - 1,
                f"lies beyond the header's last column. If a name or a number holds "
                f"{self.sheet.delimiter!r}, put it in quotation marks.",
            )
            return False
        if (
            "name" in self.found
            and self.word(row, "name") in _TOTALS
            and row is self.sheet.rows[-1]
        ):
            self._findings.assumptions.append(
                f"{self.sheet.where}: row {number} is skipped, as a row of totals."
            )
            return False
        is_comment = str(cells[0]).startswith("#") and len(cells) == 1
        is_blank = all(self.cell(row, key) == "" for key in self.found)
        return not (is_comment or is_blank or cells == header)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.found:
                self._findings.mistakes.append(
                    f"{self.sheet.where}, row {self._header_row}: the column {key} is missing."
                )

    def fault(self, row: int, column: int | str, words: str) -> None:
        place = column if isinstance(column, int) else self.found.get(column, (None,))[0]
        label = f" ({column})" * isinstance(column, str)
        at = f"row {row}" if place is None else f"row {row}, cell {cell_name(row, place)}{label}"
        self._findings.mistakes.append(f"{self.sheet.where}, {at}: {words}")

    def cell(self, row: Row, key: str) -> Cell:
        place = self.found[key][0] if key in self.found else len(row[1])
        return row[1][place] if place < len(row[1]) else ""

    def filled(self, place: int) -> list[Cell]:
        """The cells of a column that hold something."""
        cells = (cells[place] for _, cells in self.rows if place < len(cells))
        return [cell for cell in cells if str(cell).lower() not in _BLANKS]

    def text(self, row: Row, key: str) -> str:
        return as_name(self.cell(row, key))

    def word(self, row: Row, key: str) -> str:
        return simplified(self.cell(row, key))

    def is_blank(self, row: Row, key: str) -> bool:
        return str(self.cell(row, key)).lower() in _BLANKS

    def number(
        self, row: Row, key: str, least: float = 0, most: float = 1e9, mark: str | None = None
    ) -> float | None:
        """In the key's own unit. None if the cell is empty, and NaN if it is wrong."""
        if self.is_blank(row, key):
            return None
        cell, match = self.cell(row, key), self.found[key][1]
        factor = match.factor or 1.0
        if isinstance(cell, str):
            self.currencies.update(_currencies(cell))
            cell = _CURRENCY.sub("", cell).strip(" \xa0°") or cell
            if (parts := _WITH_UNIT.fullmatch(cell)) and parts[2].lower() in match.column.units:
                cell, factor = parts[1], match.column.units[parts[2].lower()]
                mark = mark or self.mark or decimal_mark([cell])
        try:
            value = factor * as_number(cell, mark or self.mark, self.sheet.delimiter)
            if not least <= value <= most:
                raise ValueError(f"{value:g} is not between {least:g} and {most:g}.")
        except ValueError as error:
            self.fault(row[0], key, str(error))
            return math.nan
        return value

    def whole_number(self, row: Row, key: str) -> int | None:
        """None if the cell is empty or wrong."""
        number = self.number(row, key, 0, 1e6)
        if number is not None and number % 1 > 0:
            self.fault(row[0], key, f"{number:g} is not a whole number.")
        return int(number) if number is not None and number % 1 == 0 else None

    def price(self, row: Row, key: str) -> float | None:
        """A number, where `n/a` must not pass for nothing to pay."""
        if self.is_blank(row, key) and (text := self.text(row, key)) not in _DASHES:
            self.fault(row[0], key, f"{text!r} is no cost. Give a number, or leave the cell empty.")
            return math.nan
        return self.number(row, key)

    def minutes(self, row: Row, key: str) -> float | None:
        """A duration, as a number or as h:mm."""
        moment = read_moment(self.cell(row, key))
        return moment[0] if moment and not moment[1] else self.number(row, key)

    def time_of_day(self, row: Row, key: str) -> float | None:
        """Minutes after midnight."""
        cell = self.cell(row, key)
        if moment := read_moment(cell):
            if moment[1]:
                self._day = self._day or (moment[1], cell_name(row[0], self.found[key][0]))
                if moment[1] != self._day[0]:
                    self.fault(
                        row[0],
                        key,
                        f"is on another day than {self._day[1]}. A plan covers one day.",
                    )
            return moment[0]
        if self.is_blank(row, key) or self.found[key][1].unit:
            return self.number(row, key)
        try:
            days = as_number(cell, decimal_mark([str(cell)]) or ".", "")
        except ValueError:
            days = math.nan
        if 0 <= days <= 1:  # Excel's own, shown as a number
            return round(1440 * days)
        self.fault(
            row[0],
            key,
            f"{str(cell)[:40]!r} is not clearly a time. Write it like 8:30, or put the unit in the "
            f"header, as in {key}_min or {key}_h.",
        )
        return math.nan


def as_name(cell: Cell) -> str:
    """A workbook may hold the name 12 as the number 12.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def folded(name: str) -> str:
    """The same for any letter case, and however a system encodes the accents."""
    return unicodedata.normalize("NFC", name).casefold()


def as_number(cell: Cell, mark: str | None, delimiter: str) -> float:
    if isinstance(cell, str):
        return read_number(cell, mark, delimiter)
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        raise ValueError(f"{cell} is not a number. Has the spreadsheet turned one into a date?")
    return float(cell)


def _currencies(text: str) -> list[str]:
    return [_CODES.get(sign, sign.upper()) for sign in _CURRENCY.findall(text)]
