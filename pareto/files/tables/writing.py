"""Tables as files for spreadsheets and programs. Users' text stays text."""

import csv
import json
import math
from pathlib import Path
from typing import Any

from pareto.errors import InputError

_EXCEL_ROWS = 1_048_576

Table = list[list[Any]]  # the headings, and then the rows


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


def write_workbook(sheets: dict[str, Table], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        if len(table) > _EXCEL_ROWS:
            raise InputError(
                f"The {title} need more rows than a sheet has. Export to JSON instead."
            )
        sheet = book.create_sheet(title)
        for row, values in enumerate(table, 1):
            for column, value in enumerate(values, 1):
                is_text = isinstance(value, str)
                cell = sheet.cell(
                    row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if is_text else value
                )
                if is_text:
                    cell.data_type = "s"  # never a formula
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            longest = max(len(str(values[cell.column - 1])) for values in table[:200])
            sheet.column_dimensions[cell.column_letter].width = min(longest + 3, 50)
        sheet.freeze_panes = "A2"
    book.save(path)
