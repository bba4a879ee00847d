"""Stored fronts, and the files made from them."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
import xarray as xr
from helpers import ROOT, pick_one, values

import pareto
from pareto.presentation.terminal import front_table

POINTS = [(1, 9), (4, 7.5), (5, 1)]
FORMULA, MARKUP = "=1+1", "</script><b>'\""


@pytest.fixture
def stored(run):
    model, objectives = pick_one(*POINTS)
    model.update()
    model.getVars()[0].VarName = "=SUM(A1)"
    front = pareto.sweep(model, {FORMULA: objectives["a"], MARKUP: objectives["b"]})
    pareto.save_front(front, "f.nc")
    return front


def test_a_front_comes_back_as_it_was_stored(stored):
    xr.testing.assert_identical(pareto.open_front("f.nc"), stored)


def test_solutions_follow_a_selection_of_points(stored):
    assert pareto.solution(stored.isel(point=[2]), 2) == {"x[2]": 1}


def test_a_long_table_can_be_abridged_but_keeps_its_ends():
    front = pareto.sweep(*pick_one(*((k, 100 - k) for k in range(90))))
    rows = front_table(front, abridge=True).split("\n\n")[0].splitlines()[1:]
    assert (len(rows), rows[0].split()[1], rows[-1].split()[1]) == (40, "0", "89")
    assert "90 points: the complete front" in front_table(front, abridge=True)


def test_format_1_still_opens_whole():
    front = pareto.open_front(ROOT / "tests/samples/front_v1.nc")
    assert values(front) == POINTS
    assert front["supported"].values.tolist() == [True, False, True]
    assert pareto.solution(front, 1) == {"x[1]": 1}


def test_what_is_not_a_front_is_refused(run, stored):
    Path("cut.nc").write_bytes(Path("f.nc").read_bytes()[:900])
    xr.Dataset({"a": 1}).to_netcdf("other.nc", engine="h5netcdf")
    pareto.save_front(stored.assign_attrs(format_version=99), "later.nc")
    causes = {"cut": "cut off", "other": "not a front", "later": "newer", "none": "cannot be read"}
    for name, cause in causes.items():
        result = run("export", f"{name}.nc", "-o", "f.csv")
        assert result.exit_code == 2
        assert cause in result.stderr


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


def test_a_chart_tells_supported_from_unsupported_points(run, stored):
    run("plot", "f.nc", "-o", "f.svg")
    svg = ElementTree.parse("f.svg").getroot()
    marks = [each for each in svg.iter() if each.get("aria-roledescription") == "point"]
    looks = [(mark.get("d"), mark.get("fill")) for mark in marks]
    assert len(looks) == 3 and looks[0] == looks[2] != looks[1]
    assert all(float(re.match(r"M(-?[\d.]+)", path)[1]) != 0 for path, _ in looks)  # not specks
    assert f"{MARKUP} (min)" in list(svg.itertext())


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_pictures(run, stored, suffix, start):
    run("plot", "f.nc", "f.nc", "-o", f"f.{suffix}")
    assert Path(f"f.{suffix}").read_bytes().startswith(start)


def test_a_page_loads_nothing_and_keeps_names_as_text(run, stored):
    run("plot", "f.nc", "-o", "f.html")
    page = Path("f.html").read_text()
    assert "vegaEmbed" in page and not re.search(r"<script[^>]*src=", page)
    assert "</script><b>" not in page


def test_fronts_of_other_objectives_are_not_overlaid(run, stored):
    run("sweep", "power", "-o", "other.nc")
    result = run("plot", "f.nc", "other.nc", "-o", "f.svg")
    assert result.exit_code == 2
    assert "other.nc is a front of cost" in result.stderr
