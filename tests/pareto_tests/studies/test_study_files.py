"""Studies: the papers' figures, failures and skipping. tests/product runs them on Dask."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import ROOT, SAMPLES, shared
from helpers.studies import write_study

from pareto.files.examples import examples
from pareto.studies.definition import read_definition

pytestmark = pytest.mark.usefixtures("studies_in_process")


def test_failures_are_recorded_and_a_second_run_skips_what_is_done(run):
    write_study("least = [2, 0, 6]")
    assert run("study", "s.toml", "-o", "s.nc").exit_code == 0
    first = xr.load_dataset("s.nc")
    assert first["status"].values.tolist() == ["complete", "failed", "infeasible"]
    assert first["message"].sel(least=0).item().startswith("model.py, line 8: ZeroDivisionError")
    assert first["value"].sel(least=2).values.tolist() == [[0, 2], [1, 1], [2, 0]]
    write_study("least = [4, 6, 2, 0]")
    assert "Skipping 2 of 4" in run("study", "s.toml", "-o", "s.nc").stderr
    second = xr.load_dataset("s.nc")
    assert second["seconds"].sel(least=2) == first["seconds"].sel(least=2)
    assert second["points"].values.tolist() == [1, 0, 3, 0]
    assert run("report", "s.nc", "-o", "s.html").exit_code == 0
    Path("neighbour.py").write_text("TOP = 3")
    assert "Skipping" not in run("study", "s.toml", "-o", "s.nc", "--workers", 1).stderr
    assert xr.load_dataset("s.nc")["status"].sel(least=6) == "complete"


def test_the_speed_sets_give_the_recomputed_figures(run):
    expected = json.loads(shared("papers/jandaghi/expected.json").read_text())["sensitivity"]
    run("study", "jandaghi-speeds", "-o", "s.nc")
    rows = [
        [each["physical"][k] for k in ("min_distance_km", "min_fuel_l")]
        for each in expected["speed_levels"]
    ]
    np.testing.assert_allclose(xr.load_dataset("s.nc")["value"].min("point"), rows, atol=1e-5)


@pytest.mark.parametrize(
    "name", [name for name, path in examples().items() if path.suffix == ".toml"]
)
def test_bundled_studies_name_only_valid_keys(name):
    definition = read_definition(name)
    assert definition.checked_objectives() and len(definition.scenarios()) > 2


def test_the_manuals_example(run):
    Path("s.toml").write_text(
        re.search("```toml\n(.*?)```", (ROOT / "docs/how-to/studies.md").read_text(), re.S)[1]
    )
    assert "8 scenarios" in run("study", "s.toml", "-o", "s.nc").stdout
    assert xr.load_dataset("s.nc")["status"].dims == ("cost_per_l", "van.count", "wages")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('inptu = "bakery"\n[grid]\ncount = [1]', "Did you mean 'input'"),
        ('input = "bakery"\n[grid]\nspeed = [50]', "Did you mean 'speeds'"),
        ('input = "bakery"\n[grid.a]\nb = {count = 3}\nc = {cuont = 3}', "Did you mean 'count'"),
        ('input = "bakery"\nobjectives = ["cots", "co2"]\n[grid]\ncount = [3]', "mean 'cost'"),
        ('input = "bakery"\n[grid]\ncount = 3', "must be a list"),
        ('input = "bakery"\n[grid]\ncount = [3, 3]', "twice"),
        ('input = "bakery"\npoints = "many"\n[grid]\ncount = [3]', "points must be"),
        ('input = "bakery"', "grid is missing"),
        ('input = "bakery"\nformat_version = 2', "newer pareto"),
        ("input = bakery", "line 1"),
        (
            f'input = "bakery"\n[grid]\na = {list(range(101))}\nb = {list(range(100))}',
            "10,100",
        ),
    ],
)
def test_mistakes_are_named_before_anything_runs(run, text, words):
    Path("s.toml").write_text(text)
    result = run("study", "s.toml", "-o", "s.nc")
    assert result.exit_code == 2 and words in result.stderr and not Path("s.nc").exists()


def test_a_front_is_not_overwritten_by_a_study(run):
    run("sweep", "retrofit", "-o", "f.nc")
    assert "not a study" in run("study", "yu-electric", "-o", "f.nc").stderr


def test_the_stored_samples_still_open(run):
    Path("s.nc").write_bytes((SAMPLES / "study_v1.nc").read_bytes())
    result = run("study", SAMPLES / "study_v1.toml", "-o", "s.nc")
    assert "2 scenarios: 1 complete, 1 infeasible" in result.stdout


def test_a_study_can_ask_for_a_quality_and_keeps_it_when_skipping(run):
    Path("s.toml").write_text('input = "heating"\nwithin = 0.02\n[grid]\nplants = [5, 6]')
    run("study", "s.toml", "-o", "s.nc")
    first = xr.load_dataset("s.nc")["within"]
    assert ((first > 0) & (first <= 0.02)).all()
    assert "Skipping 2 of 2" in run("study", "s.toml", "-o", "s.nc").stderr
    assert xr.load_dataset("s.nc")["within"].equals(first)
