"""Finding a sheet's header, whatever its case, spacing and wording."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from pareto.files.tables.sheets import Cell

# Words of units. A column that converts none may have only its own in a heading's brackets.
_SPELLINGS = (
    "ct cts cent cents p pence, 100, 1000 k, km, mi mile miles, kg, g gram grams, l litre liter, "
    "gal gallon gallons, m3, kwh, wh, mwh, min minute minutes, h hr hour, day, week, month, year"
)
_MEASURES = {word: each.split()[0] for each in _SPELLINGS.split(",") for word in each.split()}
_NO_MEASURE = re.compile(r"\d+\s*%|\bp(?=\.|\s*/\s*[hd])")  # a share, and p for per


def _measures(text: str) -> set[str]:
    words = re.findall(r"m3|[a-z]+|\d+", _NO_MEASURE.sub("", text.casefold().replace("³", "3")))
    return {_MEASURES[word] for word in words if word in _MEASURES}


@dataclass(frozen=True)
class Column:
    key: str  # also its own heading
    names: str = ""  # other headings without their unit, the likeliest first, between commas
    units: Mapping[str, float] = field(default_factory=dict)  # each as a multiple of the key's
    refuses_slips: bool = True  # whether a heading that only resembles it is a mistake

    @property
    def stems(self) -> list[str]:
        return [simplified(name) for name in self.names.split(",") if name]

    def unit_in(self, remark: str) -> str:
        """The unit that the text in a heading's brackets states, unless it is surely the key's."""
        if self.units:
            label, colon, rest = remark.rpartition(":")
            if re.search(r"(?:\bh+|\d):(?:m|\d)", remark, re.IGNORECASE):  # as in hh:mm
                return ""
            if colon and simplified(label) not in ("unit", "units"):  # a remark, as in max: kg
                return next((w for w in map(simplified, (label, rest)) if w in self.units), "")
            return "" if re.search("[€$£°]", rest) else simplified(rest)
        if (own := _measures(self.key)) or "cost" in self.key:
            own = own or {"day"}  # a plan is for one day
            is_foreign = _measures(remark) - own - _measures(self.names)
            return simplified(remark) if is_foreign else ""
        return ""


@dataclass(frozen=True)
class Match:
    column: Column
    rank: int  # where two headings fit one column, the lower wins
    unit: str = ""

    @property
    def factor(self) -> float | None:
        """None if the unit is not one of the column's."""
        return self.column.units.get(self.unit) if self.unit else 1.0


def simplified(text: Cell) -> str:
    """In lower case and without accents, with one underscore between words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", str(text)[:100]).replace("/", " per ")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return "_".join(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )


class Headings:
    def __init__(self, *columns: Column) -> None:
        self.columns = {column.key: column for column in columns}
        self._known: dict[str, Match] = {}
        for column in columns:
            for rank, stem in enumerate(column.stems, 1):
                for unit in ("", *column.units):
                    for heading in (stem + unit, f"{stem}in{unit}"):
                        self._known.setdefault(heading.replace("_", ""), Match(column, rank, unit))
        for column in columns:
            known = self._known.get(key := column.key.replace("_", ""), Match(column, 0))
            self._known[key] = Match(column, 0, known.unit if known.column is column else "")

    def including(self, headings: Iterable[str]) -> "Headings":
        """With a further column for each heading, whose key is that heading simplified."""
        further = Headings(
            *(Column(simplified(heading), refuses_slips=False) for heading in headings if heading)
        )
        further.columns = self.columns | further.columns
        further._known = self._known | further._known
        return further

    def match(self, cell: Cell) -> Match | None:
        if found := self._known.get(simplified(cell).replace("_", "")):
            return found
        # Brackets hold a remark or a currency, or else a unit that must not pass unnoticed.
        before, bracket, inside = str(cell).replace("[", "(").partition("(")
        if bracket and (found := self._known.get(simplified(before).replace("_", ""))):
            return Match(found.column, found.rank, found.unit or found.column.unit_in(inside))
        return None

    def fitness(self, cells: Sequence[Cell]) -> int:
        return len({found.column.key for found in map(self.match, cells[:200]) if found})

    def resembled(self, cell: Cell, among: Sequence[str]) -> str | None:
        """The column that an unknown heading may be a slip for, or give in an unknown unit."""
        heading = simplified(cell)
        for key in among:
            column = self.columns[key]
            is_longer = column.units and any(
                heading.startswith(f"{s}_") for s in column.stems[:1] if len(s) > 4
            )
            if is_longer or get_close_matches(heading, [key, *column.stems[:1]], 1, 0.82):
                return key
        return None
