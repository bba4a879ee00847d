"""`pareto.study` on functions, models and instances, and the decisions that a study keeps."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import gurobipy as gp
import numpy as np
import pytest
import xarray as xr
from helpers import SAMPLES
from helpers.studies import write_study

import formulations
import pareto

pytestmark = pytest.mark.usefixtures("studies_in_process")


def build(least=2, top=2):
    model = gp.Model()
    x, y = (model.addVar(ub=top, vtype="I", name=name) for name in "xy")
    model.addConstr(x + y >= 12 // (12 // least), "need")
    return model, {"x": x, "y": y, "both": x + y}


def points(study, **levels):
    return study["value"].sel(levels).dropna("point").values.tolist()


def test_a_function_is_called_for_each_scenario():
    study = pareto.study(build, ["x", "y"], grid={"least": np.array([0, 3, 6]), "top": range(2, 4)})
    assert study["status"].values.tolist() == [
        ["failed", "failed"],
        ["complete", "complete"],
        ["infeasible", "complete"],
    ]
    assert "build() raised ZeroDivisionError" in study["message"].values[0, 0]
    assert points(study, least=3, top=2) == [[1, 2], [2, 1]]
    assert "least = 3, top = 2" in pareto.report(study).html


def test_a_model_that_is_built_has_its_limits_varied_and_is_left_alone():
    model, objectives = build()
    del objectives["both"]
    study = pareto.study(model, objectives, grid={"need": [1, 4]})
    assert (points(study, need=1), points(study, need=4)) == ([[0, 1], [1, 0]], [[2, 2]])
    assert points(pareto.study(model, objectives, grid={"x": [1]}), x=1) == [[1, 1]]
    assert model.getConstrByName("need").RHS == 2


def test_stored_results_serve_only_while_the_function_builds_the_same_numbers(caplog):
    caplog.set_level("INFO", "pareto")
    for top, is_skipped in ((2, False), (2, True), (3, False)):
        caplog.clear()
        study = pareto.study(
            lambda least, top=top: build(least, top), "x,y", grid={"least": [3]}, output="s.nc"
        )
        assert ("Skipping 1 of 1" in caplog.text) == is_skipped
        assert max(points(study, least=3))[0] == top


@pytest.mark.parametrize(
    ("problem", "arguments", "words"),
    [
        (build, {"objectives": "x,y", "grid": {"laest": [1]}}, "Did you mean 'least'"),
        (build, {"objectives": "x,y"}, "needs a grid"),
        (build, {"objectives": "x,y", "grid": {"least": 3}}, "must be a list"),
        (build, {"objectives": "x,y", "grid": {"least": [1]}, "pionts": 3}, "mean 'points'"),
        (lambda a: None, {"grid": {"a": [1]}}, "must return its model"),
        (None, {"objectives": "x,y", "grid": {"ned": [1]}}, "Did you mean 'need'"),
        (None, {"objectives": "x,y", "grid": {"need": ["high"]}}, "finite number"),
        ("yu-electric", {"points": 3}, "points cannot apply"),
    ],
)
def test_mistakes_are_named(problem, arguments, words):
    with pytest.raises(pareto.InputError, match=words):
        pareto.study(problem or build()[0], **arguments)


def test_a_plan_is_picked_from_any_scenario(run):
    write_study("least = [2, 3, 6]")
    run("study", "s.toml", "-o", "s.nc")
    assert "again with --decisions" in run("pick", "s.nc", "--scenario", "least=3").stderr
    assert "Skipping 1 of 3" in run("study", "s.toml", "-o", "s.nc", "--decisions").stderr
    assert "Skipping 3 of 3" in run("study", "s.toml", "-o", "s.nc").stderr
    run("pick", "s.nc", "--scenario", "least=3.0", "--cap", "x=1", "-o", "p.json")
    plan = json.loads(Path("p.json").read_text())
    assert (plan["scenario"], plan["solution"]) == ("least = 3", {"C0": 1, "C1": 2})
    study = xr.load_dataset("s.nc")
    assert pareto.solution(pareto.pick(study.sel(least=2), cap={"x": 0}), 0) == {"C1": 2}
    assert pareto.compare(study.sel(least=2), study.sel(least=3)).best == "least = 2"
    assert "model.py" in pareto.report(study.sel(least=2)).html
    assert run("export", "s.nc", "--scenario", "least=2", "-o", "f.xlsx").exit_code == 0
    for scenario, code, words in (
        ([], 2, "least is one of 2, 3, 6"),
        (["--scenario", "least=4"], 2, "Choose from: 2, 3, 6"),
        (["--scenario", "lest=2"], 2, "Did you mean 'least'"),
        (["--scenario", "least=6"], 1, "infeasible"),
    ):
        result = run("pick", "s.nc", *scenario)
        assert result.exit_code == code and words in result.stderr


def test_decisions_beyond_the_limit_are_dropped_and_the_values_stay(monkeypatch, caplog):
    monkeypatch.setattr("pareto.studies.running._MOST_KEPT_GIB", 0)
    write_study("least = [4]", "decisions = true")
    study = pareto.study("s.toml", "s.nc")
    assert points(study, least=4) == [[2, 2]] and "not kept" in caplog.text
    assert "fronts" not in xr.load_dataset("s.nc")


def test_routes_and_their_emission_basis_are_kept():
    instance = formulations.read_instance(SAMPLES / "instance_v1.json")
    grid = {"co2_kg_per_l": [2.0, 3.0], "capacity_kg": [5000, 6000]}
    study = pareto.study(instance, ["distance", "co2"], grid=grid, decisions=True)
    scenario = {"co2_kg_per_l": 3, "capacity_kg": 6000}
    pareto.export(chosen := pareto.pick(study, scenario=scenario), "plan.json")
    instance = formulations.read_instance(SAMPLES / "instance_v1.json", scenario)
    judged = formulations.evaluate(instance, formulations.read_plan("plan.json", instance))
    assert not judged.broken
    assert chosen["value"].values[0, 1] == pytest.approx(judged.objectives["co2"])
    assert "With co2_kg_per_l = 3: CO2 is counted at 3 kg" in pareto.report(study).html


def test_the_stored_sample_still_gives_its_plans(run):
    shutil.copy(SAMPLES / "study_with_decisions_v1.nc", "s.nc")
    assert run("pick", "s.nc", "--scenario", "capacity_kg=5000", "-o", "p.json").exit_code == 0
    assert run("check", SAMPLES / "instance_v1.json", "p.json").exit_code == 0


def test_results_from_before_decisions_are_not_solved_again(run):
    shutil.copy(SAMPLES / "study_v1.nc", "s.nc")
    assert "Skipping 2 of 2" in run("study", SAMPLES / "study_v1.toml", "-o", "s.nc").stderr


SCRIPT = """import pareto
study = pareto.study("depots", grid={"towns": [3]}, workers=1, decisions=True)
print(study["status"].item(), pareto.pick(study.sel(towns=3)).sizes["point"])
"""


def test_a_script_needs_no_guard_against_its_workers():
    """This is the one study for which Dask starts workers on this machine."""
    Path("script.py").write_text(SCRIPT)
    ran = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=300)
    assert ran.stdout == "complete 1\n", ran.stderr


@pytest.mark.parametrize("use", [pareto.pick, pareto.compare, pareto.report])
def test_a_study_of_a_later_format_is_refused(use):
    study = xr.load_dataset(SAMPLES / "study_with_decisions_v1.nc").assign_attrs(study_version=2)
    with pytest.raises(pareto.InputError, match="version 2, needs a newer pareto"):
        use(study.isel(dict.fromkeys(study["status"].dims, 0)))
    with pytest.raises(pareto.InputError, match="version 2, needs a newer pareto"):
        use(study)


def test_a_scenario_is_restored_into_the_model():
    model = gp.Model()
    coal, gas = model.addVar(name="coal"), model.addVar(name="gas")
    model.addConstr(coal + gas == 1, "demand")
    objectives = {"cost": coal + 2 * gas, "co2": 3 * coal + gas}
    study = pareto.study(model, objectives, grid={"demand": [4, 7]}, decisions=True)
    pareto.restore(model, study.sel(demand=7), 1)
    assert (coal.Start, gas.Start) == (0, 7)
    with pytest.raises(pareto.InputError, match="Give the scenario as in"):
        pareto.pick(study, scenario="demand=7")


def test_a_scenario_gives_its_solutions():
    study = pareto.study(build, "x,y", grid={"least": [3, 4]}, decisions=True)
    assert pareto.solution(study.sel(least=3), 0) == {"x": 1, "y": 2}
    with pytest.raises(pareto.InputError, match="Choose a scenario"):
        pareto.solution(study, 0)


def test_parameters_reach_the_solver():
    asked = {"grid": {"least": [3]}, "solver": "gurobi", "decisions": True}
    study = pareto.study(build, "x,y", params={"Presolve": 0}, **asked)
    assert json.loads(pareto.pick(study).settings)["params"] == {"Presolve": 0}
    refused = pareto.study(build, "x,y", params={"Presolv": 0}, **asked)
    assert refused["status"].item() == "failed" and "Presolv" in refused["message"].item()
