"""Exports hold all of a front, and no name becomes a formula."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest
from helpers import SAMPLES, pick_one
from helpers.awkward_names import FORMULA, MARKUP, POINTS

import pareto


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


def exported(names, senses=("max", "min"), units=("EUR", "kg")):
    model, sums = pick_one((9, 4), (5, 2.5), (2, 1))
    entries = zip(sums.values(), senses, units, strict=True)
    front = pareto.sweep(model, dict(zip(names, entries, strict=True)))
    pareto.export(front, "f.csv")
    return front


@pytest.mark.parametrize(
    ("names", "units"),
    [
        (("profit", "co2"), ("EUR", "kg")),
        (("2030 profit", "co2 (net)"), ("EUR; real", "m3 (dry)")),
        (("=gain", "a|b"), ("-", "")),
    ],
)
def test_a_csv_file_reads_back_alone_with_its_senses_and_units(names, units):
    exported(names, units=units)
    result = pareto.compare("f.csv", reference=(0, 5))
    assert result["hypervolume"].item() == 9 * 1 + 5 * 1.5 + 2 * 1.5
    stated = [tuple(result[key].values) for key in ("objective", "sense", "unit")]
    assert stated == [names, ("max", "min"), units] and not result.warnings


def test_a_csv_file_is_not_taken_for_a_front_of_other_senses_or_units():
    other = exported("ab", units=("EUR", "t"))
    exported("ab")
    assert "b in kg" in pareto.compare(other, "f.csv").warnings
    exported("ab", senses=("min", "max"))
    with pytest.raises(pareto.InputError, match=r"f.csv is a front of a \(EUR, min\)"):
        pareto.compare(other, "f.csv")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("max", "most", "Write min or max"), (",2\n", ",3\n", "newer pareto")],
)
def test_an_edited_csv_file_is_refused_with_the_cause(run, old, new, words):
    exported("ab")
    Path("f.csv").write_text(Path("f.csv").read_text().replace(old, new))
    assert words in run("compare", "f.csv").stderr


def test_a_csv_file_survives_a_spreadsheet_that_retitles_and_empties_it():
    exported("ab")
    header, rows = Path("f.csv").read_text().replace(",", ";").replace(".", ",").split("\n", 1)
    header = header.replace("_", " ").title()
    Path("f.csv").write_text(f"{header}\n{rows}")
    Path("empty.csv").write_text(header)
    result = pareto.compare("f.csv", "empty.csv", reference=(0, 5))
    assert result["hypervolume"].values.tolist() == [19.5, 0]


def test_the_columns_of_version_1_keep_their_places_and_cells():
    release = SAMPLES / "release_2ca7dac"
    pareto.export(release / "linear_front.nc", "f.csv")
    old, new, kept = (
        list(csv.reader(path.read_text().splitlines()))
        for path in (release / "linear_front.csv", Path("f.csv"), SAMPLES / "export_v2.csv")
    )
    assert [row[:8] for row in new] == old and new == kept
    assert pareto.compare(SAMPLES / "export_v2.csv")["sense"].values.tolist() == ["min", "max"]


def test_every_format_states_the_emission_basis():
    for suffix in ("csv", "xlsx", "json"):
        pareto.export(SAMPLES / "routing_front_v1.nc", f"f.{suffix}")
    bases = {
        next(csv.DictReader(Path("f.csv").read_text().splitlines()))["emission_basis"],
        dict(openpyxl.load_workbook("f.xlsx")["about"].values)["emission_basis"],
        json.loads(Path("f.json").read_text())["emission_basis"],
    }
    assert len(bases) == 1 and "kg per litre" in bases.pop()
    assert pareto.compare(SAMPLES / "routing_front_v1.nc", "f.csv")["share"].min() == 1
