"""`pareto.report`, and what a notebook shows of each result."""

import html
import json
import runpy
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import xarray as xr
from helpers import SAMPLES, pick_one
from helpers.awkward_names import MARKUP, POINTS

import pareto
from pareto.reports import notebook
from pareto.reports.command import command_of

pytestmark = pytest.mark.usefixtures("no_evolution")


def test_the_function_writes_the_page_of_the_command(run, stored):
    run("report", "f.nc", "--today", "5,9", "-o", "a.html")
    page = pareto.report("f.nc", "b.html", today=(5, 9))
    assert page.html == Path("a.html").read_text() == Path("b.html").read_text()
    assert html.escape(page.html) in page._repr_html_()


def test_a_model_or_its_builder_is_solved_first():
    pareto.report(*pick_one(*POINTS)).save("r.html")
    assert "3 points: the complete front" in Path("r.html").read_text()
    page = pareto.report(lambda size: pick_one(*POINTS[:size]), settings={"size": 2})
    assert "2 points: the complete front" in page.html


def test_options_for_solving_do_not_apply_to_a_front(stored):
    with pytest.raises(pareto.InputError, match="not to fronts"):
        pareto.report(stored, time_limit=1)


@pytest.fixture
def shown(monkeypatch):
    """What IPython would show above xarray's own view, once pareto is imported."""
    formatter = Mock()
    shell = SimpleNamespace(display_formatter=SimpleNamespace(formatters={"text/html": formatter}))
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
        runpy.run_path(pareto.__file__)
    module, name, show = formatter.for_type_by_name.call_args.args
    assert (module, name) == (xr.Dataset.__module__, xr.Dataset.__name__)
    monkeypatch.setattr(notebook, "image_of", lambda chart, _: chart.to_json().encode())
    return lambda dataset: show(dataset).rpartition("<summary>The dataset")[0]


def test_a_notebook_shows_each_result_and_names_stay_text(shown, stored):
    study = xr.load_dataset(SAMPLES / "study_with_decisions_v1.nc")
    for result, words in (
        (stored, "<img"),
        (pareto.pick(stored), "=SUM(A1)"),
        (pareto.compare(stored), "hypervolume"),
        (study, "2 scenarios: 1 complete, 1 infeasible"),
        (study.sel(capacity_kg=5000), "the complete front"),
    ):
        assert words in shown(result) and MARKUP not in shown(result)


def test_other_datasets_and_parts_of_fronts_keep_their_own_view(shown, stored):
    assert shown(xr.Dataset({"a": 1})) == shown(stored[["value"]]) == ""
    assert shown(stored.isel(point=[0, 1])) == shown(stored.isel(point=[0, 2])) == ""


def test_a_picked_plan_is_not_called_the_best_on_both_counts():
    page = pareto.report(pareto.pick(SAMPLES / "linear_front_v1.nc")).html
    assert "picked from a front, as the knee" in page and "nothing to trade" not in page


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda front: pareto.report(front, today=5), "give today.s two values"),
        (lambda front: pareto.pick(front, cap=300), "one objective and its limit"),
        (lambda front: pareto.pick(front.isel(point=0)), "no dimension `point`"),
        (lambda front: pareto.export(front.isel(point=1), "a.csv"), "no dimension `point`"),
    ],
)
def test_an_argument_of_the_wrong_shape_is_explained(call, words):
    with pytest.raises(pareto.InputError, match=words):
        call(pareto.open_front(SAMPLES / "linear_front_v1.nc"))


def test_the_command_that_repeats_a_sweep_runs_with_its_solver_parameters(run):
    front = pareto.sweep("power", solver="highs", params={"presolve": "off", "random_seed": 3})
    _, *arguments = shlex.split(command_of(front))
    assert run(*arguments, "-o", "again.nc").exit_code == 0
    repeated = json.loads(pareto.open_front("again.nc").settings)
    assert repeated["params"] == {"presolve": "off", "random_seed": "3"}
