"""Tables as files for spreadsheets and programs. Users' text stays text."""

import csv
import json
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pareto.errors import InputError

_EXCEL_ROWS = 1_048_576
_LONGEST_TITLE, _NOT_IN_TITLES = 31, re.compile(r"[][\\/*?:'\x00-\x1f]")
_LINE_POINTS, _WIDEST_PRINTED = 15, 19  # longer cells wrap, so that the print stays legible

Table = list[list[Any]]  # the headings, and then the rows


@dataclass(frozen=True)
class Page:
    """A sheet of a workbook that is meant to be printed."""

    title: str
    heading: list[str]
    remarks: list[str]
    table: Table
    printed_columns: int  # those after them are hidden

    @property
    def rows(self) -> Table:
        return [self.heading, *([remark] for remark in self.remarks), [], *self.table]


def plain(value: Any) -> Any:
    """A Python value, with whole numbers as integers."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else value
    )


def write_json(document: Any, path: Path) -> None:
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def write_csv(table: Table, path: Path) -> None:
    def inert(cell: Any) -> Any:  # a spreadsheet would run such text as a formula
        is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if is_risky else cell

    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in table)


def write_workbook(sheets: dict[str, Table], path: Path, pages: Sequence[Page] = ()) -> None:
    """The pages come last, as programs read the first sheet, but the book opens at the first page.

    Their titles must differ within their first 31 characters.
    """
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = _filled(book, title, table)
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = _width(table, cell.column - 1)
        sheet.freeze_panes = "A2"
    for page in pages:
        title = _NOT_IN_TITLES.sub(" ", page.title)[:_LONGEST_TITLE].strip()
        _lay_out(_filled(book, title, page.rows), page)
    book.active = len(sheets) if pages else 0
    book.save(path)


def _filled(book: Any, title: str, rows: Table) -> Any:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if len(rows) > _EXCEL_ROWS:
        raise InputError(f"The {title} need more rows than a sheet has. Export to JSON instead.")
    sheet = book.create_sheet(title)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            is_text = isinstance(value, str)
            cell = sheet.cell(
                row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if is_text else value
            )
            if is_text:
                cell.data_type = "s"  # never a formula
    return sheet


def _width(table: Table, column: int) -> int:
    return min(max(len(str(values[column])) for values in table[:200]) + 3, 50)


def _height(value: Any, width: int) -> int:
    """Of a cell that wraps. Not every spreadsheet works it out for itself."""
    lines = textwrap.wrap(value, width) if isinstance(value, str) else ()
    return _LINE_POINTS * max(len(lines), 1)


def _lay_out(sheet: Any, page: Page) -> None:
    """One page wide, with the table's headings again on each further page."""
    from openpyxl.styles import Alignment, Border, Font, Side

    top, printed = len(page.rows) - len(page.table) + 1, page.printed_columns
    for cell in sheet[1]:
        cell.font = Font(cell.font.name, size=14, bold=True)
    widths = [min(_width(page.table, column) - 1, _WIDEST_PRINTED) for column in range(printed)]
    for cell in sheet[top]:
        cell.font = Font(cell.font.name, size=cell.font.size, bold=True)
        column = sheet.column_dimensions[cell.column_letter]
        if cell.column <= printed:
            column.width = widths[cell.column - 1]
        else:
            column.hidden = True
    for row, remark in enumerate(page.remarks, 2):
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=printed)
        sheet.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.row_dimensions[row].height = _height(remark, sum(widths))
    line, left = (
        Border(bottom=Side("thin", color="B0B0B0")),
        Alignment("left", "top", wrap_text=True),
    )
    for cells in sheet.iter_rows(min_row=top, max_col=printed):
        for cell in cells:
            cell.border, cell.alignment = line, left
        heights = map(_height, (cell.value for cell in cells), widths)
        sheet.row_dimensions[cells[0].row].height = max(heights)
    sheet.freeze_panes, sheet.print_title_rows = f"A{top + 1}", f"{top}:{top}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.4  # inches
    sheet.oddFooter.center.text = "&A"
