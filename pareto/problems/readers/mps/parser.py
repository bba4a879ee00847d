"""MPS and MOP files, free or fixed. Every N row is an objective."""

import math
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pareto.errors import InputError
from pareto.problems.readers.draft import INFINITE, Draft, DraftObjective, append
from pareto.problems.readers.mps.nonlinear import Beyond

_REFUSED = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QSECTION": "a quadratic objective",
    "PWLOBJ": "a piecewise-linear objective",
    "CSECTION": "a cone",
    "SCENARIOS": "scenarios",
}
_SENSE_HEADINGS = ("OBJSENSE", "OBJSENS")
_TAKE_MORE = ("NAME", *_SENSE_HEADINGS, "QCMATRIX", "QSECTION", "CSECTION", "LAZYCONS")
_SENSE_COMMENT = re.compile(r"\*\s*SENSE\s*:\s*(MIN|MAX)", re.IGNORECASE)  # PuLP's
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def parse_mps(text: str, path: Path) -> Draft:
    try:
        return _Parser(path, str.split).parse(text)
    except InputError:
        with suppress(InputError):  # only fixed columns allow spaces in names
            return _Parser(path, _fixed_fields).parse(text)
        raise


def _fixed_fields(line: str) -> list[str]:
    gaps = (line[0], line[3:4], line[12:14], line[22:24], line[36:39], line[47:49], line[61:])
    if "".join(gaps).strip():
        return line.split()
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


class _Parser:
    def __init__(self, path: Path, fields: Callable[[str], list[str]]) -> None:
        self._draft, self._fields = Draft(path), fields
        self._line, self._section = 0, ""
        self._objectives: dict[str, DraftObjective] = {}
        self._rows: dict[str, int] = {}
        self._kinds: list[str] = []
        self._cuts: set[str] = set()
        self._sides: dict[int, float] = {}
        self._ranges: dict[int, float] = {}
        self._sets: dict[str, str] = {}
        self._maximise: bool | None = None
        self._commented: tuple[int, bool] | None = None  # the line, and whether it says to maximise
        self._marked, self._indent, self._level = False, 0, 1
        self._beyond = Beyond(self._draft, self._error, self._number)

    def parse(self, text: str) -> Draft:
        readers: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda _: None,
            **dict.fromkeys(_SENSE_HEADINGS, self._sense),
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._row,
            "COLUMNS": self._column,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
            "SOS": self._beyond.member,
            "QCMATRIX": self._product,
            "INDICATORS": self._indicator,
            "GENCONS": lambda fields: self._beyond.general(fields, self._indent),
        }
        known = {*readers, *_REFUSED, "ENDATA"}
        for self._line, line in enumerate(text.rstrip().split("\n"), 1):
            if not (words := line.split()):
                continue
            if line[0] == "*":
                if match := _SENSE_COMMENT.match(line):
                    self._commented = (self._line, match[1].upper() == "MAX")
                continue
            word = words[0].upper()
            if word in known and self._is_heading(words, line[0].isspace()):
                self._section = word
                if word == "ENDATA":
                    return self._finished()
                if word in _REFUSED:
                    raise self._error(f"{_REFUSED[word]} cannot be swept from an MPS file.")
                if word == "LAZYCONS":
                    self._level = int(words[-1]) if words[-1] in ("2", "3") else 1
                if word == "QCMATRIX":
                    self._beyond.open_matrix(self._constraint(" ".join(words[1:])))
                if word in _SENSE_HEADINGS and words[1:]:
                    self._sense(words[1:])
            elif not self._section or (
                len(words) == 1 and not line[0].isspace() and self._section not in _SENSE_HEADINGS
            ):
                raise self._error(f"expected the name of an MPS section, found {words[0][:40]!r}.")
            else:
                if self._section == "GENCONS":
                    self._indent = len(line) - len(line.lstrip())
                readers[self._section](self._fields(line))
        raise self._error("the file stops without ENDATA. Is it cut off?")

    def _is_heading(self, words: list[str], indented: bool) -> bool:
        if len(words) > 1:
            may_be_data = indented and self._section not in ("", "NAME")
            return words[0].upper() in _TAKE_MORE and not may_be_data
        lists_columns = self._section in ("GENCONS", "SOS")
        return not (indented and lists_columns and words[0] in self._draft.columns)

    def _error(self, cause: str) -> InputError:
        return self._draft.error(self._line, cause)

    def _number(self, word: str, endless: bool = False) -> float:
        with suppress(ValueError):
            value = float(word.upper().replace("D", "E"))
            if abs(value) < INFINITE or (endless and not math.isnan(value)):
                return value
        raise self._error(f"expected a {'' if endless else 'finite '}number, found {word[:40]!r}.")

    def _shape(self, fields: list[str], lengths: tuple[int, ...], layout: str) -> None:
        if len(fields) not in lengths:
            raise self._error(f"expected {layout}, found {' '.join(fields)[:60]!r}.")

    def _sense(self, fields: list[str]) -> None:
        if len(fields) > 1 or fields[0].upper()[:3] not in ("MIN", "MAX"):
            raise self._error(f"expected MIN or MAX, found {' '.join(fields)[:40]!r}.")
        self._maximise = fields[0].upper().startswith("MAX")

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        self._shape(fields, (2, 6) if kind == "N" else (2,), "a row's kind and name")
        name = fields[1]
        if name in self._rows or name in self._objectives:
            raise self._error(f"there is already a row named {name!r}.")
        if kind == "N":  # priority, weight and two tolerances may follow
            numbers = [self._number(field) for field in fields[2:]]
            self._objectives[name] = DraftObjective(name, bool(numbers) and numbers[1] < 0)
        elif kind not in ("L", "G", "E"):
            raise self._error(f"a row's kind is N, L, G or E, not {fields[0][:40]!r}.")
        elif self._section == "USERCUTS":
            self._cuts.add(name)
        else:
            self._rows[name] = len(self._kinds)
            self._kinds.append(kind)
            if self._section == "LAZYCONS":
                self._draft.lazy[name] = self._level

    def _pairs(self, fields: list[str], endless: bool = False) -> list[tuple[str, float]]:
        pairs = []
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            if name in self._rows or name in self._objectives:
                pairs.append((name, self._number(word, endless and name in self._rows)))
            elif name not in self._cuts:
                raise self._error(f"the row {name[:40]!r} is not listed under ROWS.")
        return pairs

    def _column(self, fields: list[str]) -> None:
        self._shape(fields, (3, 5), "a column, then one or two pairs of row and value")
        if fields[1].upper() in ("'MARKER'", '"MARKER"'):
            self._marked = "INTORG" in fields[2].upper()
            return
        column = self._draft.column(fields[0])
        if self._marked:
            self._draft.integer.add(column)
        values, rows, columns = self._draft.entries
        for name, value in self._pairs(fields[1:]):
            if name in self._objectives:
                self._objectives[name].columns.append(column)
                self._objectives[name].values.append(value)
            else:
                values.append(value)
                rows.append(self._rows[name])
                columns.append(column)

    def _one_set(self, name: str) -> None:
        if (first := self._sets.setdefault(self._section, name)) != name:
            raise self._error(f"{self._section} has the sets {first!r} and {name!r}. Keep one.")

    def _side(self, fields: list[str]) -> None:
        self._shape(fields, (2, 3, 4, 5), "one or two pairs of row and value")
        if len(fields) % 2:
            self._one_set(fields[0])
        for name, value in self._pairs(fields[len(fields) % 2 :], endless=True):
            if name in self._rows:
                (self._sides if self._section == "RHS" else self._ranges)[self._rows[name]] = value
            elif self._section == "RHS":
                self._objectives[name].constant = -value

    def _bound(self, fields: list[str]) -> None:
        draft, kind = self._draft, fields[0].upper()
        bare = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf)}
        bare["BV"] = (0.0, 1.0)
        if kind not in (*bare, "LO", "LI", "UP", "UI", "SC", "SI", "FX"):
            raise self._error(f"{fields[0][:40]!r} is not a kind of bound.")
        self._shape(fields, (2, 3, 4) if kind in bare else (3, 4), "a kind, a column and a value")
        has_set = len(fields) == 4 or (kind in bare and fields[2:] and fields[2] in draft.columns)
        if (name := fields[2 if has_set else 1]) not in draft.columns:
            raise self._error(f"the column {name[:40]!r} is not listed under COLUMNS.")
        column = draft.columns[name]
        if kind in bare:
            lower, upper = bare[kind]
        else:
            value = self._number(fields[-1], endless=True)
            lower = value if kind in ("LO", "LI", "FX") else None
            upper = None if kind in ("LO", "LI") else value
        if lower is not None:
            draft.lower[column] = lower
        if upper is not None:
            draft.upper[column] = upper
        if kind in ("BV", "LI", "UI", "SI"):
            draft.integer.add(column)
        if kind == "BV":
            draft.binary.add(column)
        if kind in ("SC", "SI"):
            draft.semi.add(column)

    def _constraint(self, name: str) -> str:
        if name in self._objectives:
            raise self._error(f"{name!r} is an objective, so it must be linear in an MPS file.")
        if name not in self._rows:
            raise self._error(f"the row {name[:40]!r} is not listed under ROWS.")
        return name

    def _product(self, fields: list[str]) -> None:
        self._shape(fields, (3,), "two columns and a value")
        self._beyond.product(fields)

    def _indicator(self, fields: list[str]) -> None:
        self._shape(fields, (4,), "IF, a row, a column and 0 or 1")
        self._constraint(fields[1])
        self._beyond.indicator(fields)

    def _maximises(self) -> bool:
        if self._commented is None:
            return bool(self._maximise)
        line, maximise = self._commented
        if self._maximise not in (None, maximise):
            self._draft.warn(line, "this comment and OBJSENSE disagree. OBJSENSE counts.")
            return not maximise
        return maximise

    def _take_out(self, names: Collection[str]) -> dict[str, tuple[str, float, dict[int, float]]]:
        """Remove these rows from the linear ones, and give each one's kind, side and terms."""
        if not names:
            return {}
        taken = {row: name for name, row in self._rows.items() if name in names}
        terms: dict[int, dict[int, float]] = {row: {} for row in taken}
        for row in taken.keys() & self._ranges.keys():
            raise InputError(
                f"{self._draft.path}: the row {taken[row]!r} is quadratic or an indicator's, so "
                "it cannot have a range. Write two rows."
            )
        values, rows, columns = (np.array(each) for each in self._draft.entries)
        kept = ~np.isin(np.arange(len(self._kinds)), list(taken))
        for at in np.flatnonzero(~kept[rows]):
            row, column = int(rows[at]), int(columns[at])
            terms[row][column] = terms[row].get(column, 0.0) + float(values[at])
        renumbered = (values, (np.cumsum(kept) - 1)[rows], columns)
        for place, each in enumerate(renumbered):
            store: Any = self._draft.entries[place]
            del store[:]
            append(store, each[kept[rows]])
        self._rows = {name: row for name, row in self._rows.items() if row not in taken}
        return {
            name: (self._kinds[row], self._sides.get(row, 0.0), terms[row])
            for row, name in taken.items()
        }

    def _finished(self) -> Draft:
        draft, maximise = self._draft, self._maximises()
        for objective in self._objectives.values():
            objective.maximise ^= maximise
            draft.objectives.append(objective)
        # The format's defaults, as Gurobi applies them.
        for column in draft.integer - draft.lower.keys() - draft.upper.keys():
            draft.upper[column] = 1.0
        for column in draft.upper.keys() - draft.lower.keys():
            if draft.upper[column] < 0:
                draft.lower[column] = -math.inf
        draft.beyond = self._beyond.rewritten(self._take_out(self._beyond.rows))
        draft.rows = list(self._rows)
        for place, row in enumerate(self._rows.values()):
            kind, side, span = self._kinds[row], self._sides.get(row, 0.0), self._ranges.get(row)
            if span is None:
                span = {"L": -math.inf, "G": math.inf, "E": 0.0}[kind]
            else:
                span = -abs(span) if kind == "L" else abs(span) if kind == "G" else span
                draft.spans[place] = span if kind == "G" else -abs(span)
            other = span if math.isinf(span) else side + span
            draft.row_lower.append(other if span < 0 else side)
            draft.row_upper.append(other if span > 0 else side)
        return draft
