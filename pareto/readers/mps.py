"""MPS and MOP files, free or fixed. Every N row is an objective."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pareto.errors import InputError
from pareto.readers.draft import INFINITE, Draft, DraftObjective

_BEYOND_LINEAR = {"SOS", "QCMATRIX", "INDICATORS", "GENCONS", "PWLOBJ", "CSECTION"}
_REFUSED = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QSECTION": "a quadratic objective",
    "SCENARIOS": "scenarios",
}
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
        self._maximise = self._marked = False

    def parse(self, text: str) -> Draft:
        readers: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda _: None,
            "OBJSENSE": self._sense,
            "OBJSENS": self._sense,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._row,
            "COLUMNS": self._column,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
        }
        known = {*readers, *_BEYOND_LINEAR, *_REFUSED, "ENDATA"}
        for self._line, line in enumerate(text.rstrip().split("\n"), 1):
            if not (words := line.split()) or line.startswith("*"):
                continue
            word = words[0].upper()
            takes_more = word in ("NAME", "OBJSENSE", "QCMATRIX", "QSECTION", "CSECTION")
            if word in known and (len(words) == 1 or (takes_more and not line[0].isspace())):
                self._section = word
                if word == "ENDATA":
                    return self._finished()
                if word in _REFUSED:
                    raise self._error(f"{_REFUSED[word]} cannot be swept from an MPS file.")
                if word in _BEYOND_LINEAR:
                    self._draft.for_gurobi = (text, ".mps")
                if word == "OBJSENSE" and words[1:]:
                    self._sense(words[1:])
            elif not self._section or (
                len(words) == 1 and not line[0].isspace() and "SENS" not in self._section
            ):
                raise self._error(f"expected the name of an MPS section, found {words[0][:40]!r}.")
            elif self._section in readers:
                readers[self._section](self._fields(line))
        raise self._error("the file stops without ENDATA. Is it cut off?")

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
                self._objectives[name].terms.append((column, value))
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
        if kind in ("SC", "SI"):
            draft.semi.add(column)

    def _finished(self) -> Draft:
        draft = self._draft
        for objective in self._objectives.values():
            objective.maximise ^= self._maximise
            draft.objectives.append(objective)
        # The format's defaults, as Gurobi applies them.
        for column in draft.integer - draft.lower.keys() - draft.upper.keys():
            draft.upper[column] = 1.0
        for column in draft.upper.keys() - draft.lower.keys():
            if draft.upper[column] < 0:
                draft.lower[column] = -math.inf
        draft.rows = list(self._rows)
        for row, kind in enumerate(self._kinds):
            side, span = self._sides.get(row, 0.0), self._ranges.get(row)
            if span is None:
                draft.sides.append(
                    (-math.inf if kind == "L" else side, math.inf if kind == "G" else side)
                )
            elif kind == "L" or (kind == "E" and span < 0):
                draft.sides.append((side - abs(span), side))
            else:
                draft.sides.append((side, side + abs(span)))
        return draft
