"""Exports hold all of a front, and no name becomes a formula."""

import csv
import json
from pathlib import Path

import openpyxl
from helpers.awkward_names import FORMULA, MARKUP, POINTS


def test_csv_holds_the_points_and_no_formula(run, stored):
    run("export", "f.nc", "-o", "f.csv")
    header, *rows = csv.reader(Path("f.csv").read_text().splitlines())
    assert header[:2] == ["'" + FORMULA, MARKUP]
    assert [(float(row[0]), float(row[1])) for row in rows] == POINTS


def test_a_workbook_holds_the_solutions_and_no_formula(run, stored):
    run("export", "f.nc", "-o", "f.xlsx")
    book = openpyxl.load_workbook("f.xlsx")
    assert [row[:2] for row in book["front"].values] == [(FORMULA, MARKUP), *POINTS]
    assert list(book["decisions"].values)[1] == (0, "=SUM(A1)", 1)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_json_holds_everything(run, stored):
    run("export", "f.nc", "-o", "f.json")
    document = json.loads(Path("f.json").read_text())
    assert (document["status"], document["payoff"]) == ("complete", [[1, 9], [5, 1]])
    assert document["points"][1]["value"] == [4, 7.5]
    assert document["points"][1]["solution"] == {"x[1]": 1}
    assert document["points"][1]["supported"] is False
