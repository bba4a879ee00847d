"""What a CSV file from `pareto export` says of its objectives, in the columns after its points."""

import re
from typing import NamedTuple

from pareto.analysis.table import Table
from pareto.errors import InputError
from pareto.fronts.dataset import CSV_VERSION
from pareto.problems.objective import Objective

_FACT = re.compile(r"(sense|unit|tolerance)_.+|csv_version|emission_basis")


class Stated(NamedTuple):
    objective: Objective
    tolerance: float | None


def title_key(title: str) -> str:
    return re.sub("[ -]", "_", title.lower())


def fact_columns(table: Table) -> set[int]:
    keys = list(map(title_key, table.header))
    return {k for k, key in enumerate(keys) if _FACT.fullmatch(key) and "joins_next" in keys}


def plain_text(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return re.sub(r"^'(?=\s*[-=+@])", "", cell)


def stated_objectives(table: Table) -> dict[int, Stated]:
    """By their columns. Empty unless both have a sense, which version 1 did not write."""
    places = {title_key(title): column for column, title in enumerate(table.header)}

    def only(title: str) -> str:
        if (column := places.get(title_key(title))) is None:
            return ""
        cells = [(line, row[column]) for line, row in table.rows if row[column]]
        for line, cell in cells:
            if cell != cells[0][1]:
                raise InputError(
                    f"{table.path}, line {line}: {title} is {cell!r}, but {cells[0][1]!r} above. "
                    "Keep one front in each file."
                )
        return plain_text(cells[0][1]) if cells else ""

    if (version := only("csv_version")).isdecimal() and int(version) > CSV_VERSION:
        raise InputError(f"{table.path}: its format, version {version}, needs a newer pareto.")
    stated = {}
    for column, name in enumerate(map(plain_text, table.header)):
        if not (sense := only(f"sense_{name}").lower()):
            continue
        if sense not in ("min", "max"):
            raise InputError(f"{table.path}: sense_{name} is {sense!r}. Write min or max.")
        tolerance = None
        if (place := places.get(title_key(f"tolerance_{name}"))) is not None:
            filled = table.with_cells_in(place)
            tolerance = float(filled.numbers([place]).max()) if filled.rows else None
        stated[column] = Stated(Objective(name, sense, only(f"unit_{name}")), tolerance)
    return stated if len(stated) == 2 else {}
