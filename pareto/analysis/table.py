"""Tables of numbers, as people and their spreadsheets save them."""

import csv
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.errors import InputError
from pareto.files.disk import read_text
from pareto.files.tables.numbers import decimal_mark, read_number
from pareto.files.tables.sheets import MOST_SHEET_BYTES
from pareto.fronts.dataset import FLAGS

log = logging.getLogger("pareto")

_DELIMITERS = "\t;|, "  # the later ones also occur inside the cells of files that use the earlier
_NUMERIC = re.compile(r"[-+\u2212]?([.,]?\d|(nan|inf|infinity)$)", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|#*[,;\t])")  # but not a spreadsheet's #DIV/0!
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Row = tuple[int, list[str]]  # the number of the line, and its cells


@dataclass(frozen=True)
class Table:
    path: Path
    delimiter: str
    header: list[str]  # empty if there is none
    rows: list[Row]

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0][1])

    def with_cells_in(self, column: int) -> "Table":
        return replace(self, rows=[(line, row) for line, row in self.rows if row[column]])

    def numbers(self, columns: Sequence[int]) -> Floats:
        cells = [(line, row[column]) for line, row in self.rows for column in columns]
        mark = decimal_mark(cell for _, cell in cells)
        values = [self._number(line, cell, mark) for line, cell in cells]
        return np.array(values, float).reshape(-1, len(columns))

    def flags(self, column: int) -> Flags:
        for line, row in self.rows:
            if row[column].lower() not in _TRUTHS:
                raise InputError(
                    f"{self.path}, line {line}: {self.header[column]} is {row[column]!r}. "
                    "Write true or false."
                )
        return np.array([_TRUTHS[row[column].lower()] for _, row in self.rows], bool)

    def _number(self, line: int, cell: str, mark: str | None) -> float:
        try:
            return read_number(cell, mark, self.delimiter)
        except ValueError as error:
            raise InputError(f"{self.path}, line {line}: {error}") from error


def read_table(path: Path) -> Table:
    """The header and rows of a file, less blank lines, comments and any title."""
    numbered = enumerate(read_text(path, MOST_SHEET_BYTES).replace("\ufeff", "").split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip()]
    if lines and re.fullmatch(r'"?sep=."?', lines[0][1], re.IGNORECASE):
        del lines[0]
    comments = [(number, line.lstrip("# ")) for number, line in lines if _COMMENT.match(line)]
    lines = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    try:
        delimiter = _delimiter([line for _, line in lines[:200]])
        rows, comment_rows = (_split(part, delimiter) for part in (lines, comments))
    except csv.Error as error:
        raise InputError(f"{path}: not a table of points ({error}).") from error
    if not rows:
        raise InputError(f"{path}: holds no points. Write two numbers on each line.")
    while len(rows) > 1 and len(rows[0][1]) == 1 and not _is_data(rows[0][1]):
        del rows[0]
    line, first = rows[0]
    header: list[str] = []
    if not _is_data(first) or first == ["", "0", "1"]:  # pandas numbers columns without names
        header = rows.pop(0)[1]
    else:  # numpy.savetxt writes its header as a comment
        above = dict(comment_rows).get(line - 1, [])
        header = above if len(above) == len(first) and not _is_data(above) else []
    if not header and first == ["0", "1"] and "." in "".join(rows[-1][1]):
        log.warning(f"{path}: 0 and 1 are read as a point. If they are a header, use names.")
    table = Table(path, delimiter, header, rows)
    for line, row in rows:
        if len(row) > table.width:
            raise InputError(
                f"{path}, line {line}: {len(row)} cells, where the first row has {table.width}. "
                "With decimal commas, separate the cells by semicolons."
            )
        row += [""] * (table.width - len(row))
    return table


def _is_data(row: list[str]) -> bool:
    return any(map(_NUMERIC.match, row)) and not _heads_an_export(row)


def _heads_an_export(row: list[str]) -> bool:
    """Its names and units may look like numbers, and hold any delimiter."""
    return set(FLAGS) <= set(row)


def _delimiter(lines: list[str]) -> str:
    splits = {delimiter: _split(list(enumerate(lines)), delimiter) for delimiter in _DELIMITERS}
    for delimiter, rows in splits.items():
        if any(_heads_an_export(row) for _, row in rows):
            return delimiter
    for delimiter, rows in splits.items():
        if 2 * sum(sum(map(bool, row)) > 1 for _, row in rows) > len(rows):
            return delimiter
    return ","


def _split(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    rows = []
    for number, line in lines:
        text = " ".join(line.split()) if delimiter == " " else line
        cells: list[str] = []
        for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), []):
            if cells and cells[-1].count("(") > cells[-1].count(")") and cell.strip()[-1:] == ")":
                cells[-1] += f", {cell.strip()}"  # co2 (kg, max), typed without quotes
            else:
                cells.append(cell.strip())
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows
