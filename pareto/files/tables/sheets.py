"""CSV files and workbooks, as rows of cells."""

import csv
import io
import re
import sys
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from pareto.errors import InputError
from pareto.files.disk import plain_suffix, read_bytes, read_decoded, size_words

MOST_SHEET_BYTES, MOST_UNPACKED_BYTES = 2**28, 2**29
HEADER_ROWS = 30  # a header lies within this many rows that are not empty

_WORKBOOKS, _OTHER_WORKBOOKS = (".xlsx", ".xlsm"), (".xls", ".xlsb", ".ods", ".numbers")
_DELIMITERS = ",;\t|"
_MERGED_DOWN = re.compile(rb"mergeCell\s+ref=.([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))

Cell = Any  # text, or a workbook's number, date, time or duration; "" if empty
Row = tuple[int, list[Cell]]  # its number, and its cells up to the last that is not empty


@dataclass(frozen=True)
class Sheet:
    where: str  # for messages
    title: str
    rows: list[Row]
    delimiter: str = ""  # none in a workbook
    code_page: str | None = None  # if it had to be guessed


def is_sheet(path: Path) -> bool:
    return plain_suffix(path) in (".csv", ".tsv", *_WORKBOOKS, *_OTHER_WORKBOOKS)


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(65 + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def read_sheets(
    path: Path, fitness: Callable[[list[Cell]], int], encoding: str | None = None
) -> list[Sheet]:
    """The delimiter of a text file is the one under which some early row is the fittest header."""
    start = read_bytes(path, 4)[:4]
    if plain_suffix(path) in _OTHER_WORKBOOKS or start == b"\xd0\xcf\x11\xe0":
        raise InputError(
            f"{path}: save it as .xlsx or CSV, with no password, for pareto to read it."
        )
    if plain_suffix(path) in _WORKBOOKS or start == b"PK\x03\x04":
        return _workbook(path)
    text, code_page = read_decoded(path, MOST_SHEET_BYTES, encoding)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else best_delimiter(text, fitness)[0]
    try:
        rows = _split(text, delimiter)
    except (csv.Error, ValueError, TypeError) as error:
        raise InputError(
            f"{path}: not a table; is a quotation mark left open? ({error})"
        ) from error
    return [Sheet(str(path), path.name.partition(".")[0], rows, delimiter, code_page)]


def best_delimiter(text: str, fitness: Callable[[list[Cell]], int]) -> tuple[str, int]:
    def score(delimiter: str) -> int:
        try:
            rows = _split(text[:100_000], delimiter)[:HEADER_ROWS]
        except csv.Error:
            return 0
        return max((fitness(cells) for _, cells in rows), default=0)

    return max(((each, score(each)) for each in _DELIMITERS), key=lambda pair: pair[1])


def _split(text: str, delimiter: str) -> list[Row]:
    return _tidied(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))


def _tidied(rows: Iterable[Iterable[Cell]]) -> list[Row]:
    tidy = []
    for number, row in enumerate(rows, 1):
        cells = list(map(_plain, row))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            tidy.append((number, cells))
    return tidy


def _plain(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return "" if cell is None else cell
    text = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    # Excel keeps leading zeros in CSV by writing ="007".
    if len(text) > 2 and text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return sys.intern(text)  # a list of pairs repeats each name thousands of times


def _workbook(path: Path) -> list[Sheet]:
    import openpyxl

    data = read_bytes(path, MOST_SHEET_BYTES)
    if len(data) > MOST_SHEET_BYTES:
        raise InputError(f"{path}: is larger than the limit of {size_words(MOST_SHEET_BYTES)}.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = size_words(MOST_UNPACKED_BYTES)
                raise InputError(f"{path}: unpacks to more than the limit of {limit}.")
            warnings.simplefilter("ignore")  # of styles and other parts that it skips
            books = [
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=are_values)
                for are_values in (True, False)
            ]
            sheets = []
            for sheet, source in zip(*(book.worksheets for book in books), strict=True):
                if sheet.sheet_state == "visible":
                    xml = archive.read(sheet._worksheet_path)  # read-only sheets hide their merges
                    rows = _tidied(_cells(sheet, source if re.search(b"<f[ >]", xml) else None))
                    _fill_merged(rows, xml)
                    sheets.append(Sheet(f"{path}, sheet {sheet.title}", sheet.title, rows))
            return sheets
    except InputError:
        raise
    except Exception as error:  # zip, XML and openpyxl each have their own
        raise InputError(f"{path}: not a whole xlsx workbook ({error!r:.100}).") from error


def _fill_merged(rows: list[Row], xml: bytes) -> None:
    """A cell that is merged down its column holds for each row, but is stored only in the first."""
    from openpyxl.utils import column_index_from_string

    numbers = [number for number, _ in rows]
    for letters, first, last in _MERGED_DOWN.findall(xml):
        place, top = (
            column_index_from_string(letters.decode()) - 1,
            bisect_left(numbers, int(first)),
        )
        if numbers[top : top + 1] == [int(first)] and (shared := rows[top][1][place : place + 1]):
            for _, cells in rows[top + 1 : bisect_right(numbers, int(last))]:
                cells += [""] * (place - len(cells))
                cells[place : place + 1] = shared


def _cells(values: Any, formulas: Any) -> Iterable[Iterable[Cell]]:
    """A formula that no spreadsheet has worked out yet stays text, so as not to pass for empty."""
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()  # some writers state them wrongly
    rows = islice(values.iter_rows(values_only=False), 2**20)
    if formulas is None:
        return ([cell.value for cell in row] for row in rows)
    return (
        [
            source if cell.value is None and cell.data_type == "n" else cell.value
            for cell, source in zip(row, sources, strict=False)
        ]
        for row, sources in zip(rows, formulas.iter_rows(values_only=True), strict=False)
    )
