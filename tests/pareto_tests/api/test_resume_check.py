"""`--resume` prints a finished front, and takes it only for the same settings."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import pareto

# Only its callback could use the setting, so the model's hash never changes.
MODEL = """import gurobipy as gp
def build(rule=None):
    model = gp.Model()
    x = model.addVar(vtype="B")
    return model, {"cost": x, "gain": (x, "max")}, lambda model, where: None
"""


@pytest.fixture(autouse=True)
def model_file():
    Path("model.py").write_text(MODEL)


def sweep(rule):
    return pareto.sweep("model.py", settings={"rule": rule}, output="f.nc", resume=True)


@pytest.mark.parametrize("given", ["power", "bakery --set customers=3", "power --points 2"])
def test_a_finished_front_is_printed_as_it_was(run, given):
    first = run("sweep", *given.split(), "-o", "f.nc")
    again = run("sweep", *given.split(), "-o", "f.nc", "--resume")
    assert (again.exit_code, again.stdout) == (0, first.stdout)


@pytest.mark.parametrize(
    ("was", "now"),
    [
        (3, "3.0"),
        (np.int64(3), "3"),
        (True, "true"),
        ((1, 2), "[1,2]"),
        (np.array([1.0, 2.0]), [1, 2]),
        ({(0, 1): 2, (1, 0): 3}, {(1, 0): 3, (0, 1): 2.0}),
        (float("nan"), "NaN"),
        (object(), object()),
    ],
)
def test_equal_values_may_be_typed_differently(checkpoints_in_memory, was, now):
    assert sweep(was).seconds == sweep(now).seconds


@pytest.mark.parametrize(
    ("was", "now"),
    [
        (0, None),
        ("a", "A"),
        (2**60, 2**60 + 1),
        ([1, 2], [2, 1]),
        (np.arange(2000), np.where(np.arange(2000) == 999, 0, np.arange(2000))),
    ],
)
def test_a_changed_value_is_refused_by_name(checkpoints_in_memory, was, now):
    sweep(was)
    with pytest.raises(pareto.InputError, match="--set rule was"):
        sweep(now)


def test_a_dropped_setting_is_refused():
    sweep(2)
    with pytest.raises(pareto.InputError, match="--set rule was 2, and is not given"):
        pareto.sweep("model.py", output="f.nc", resume=True)


def test_a_file_counts_by_its_content():
    for name in ("a.txt", "b.txt"):
        Path(name).write_text("1")
    assert sweep("a.txt").seconds == sweep(Path("b.txt")).seconds
    Path("a.txt").write_text("2")
    with pytest.raises(pareto.InputError, match=r"--set rule names a\.txt, whose content has"):
        sweep("a.txt")


def test_routing_takes_a_moved_fleet_and_lists_in_either_form(run):
    run("instances", "template")
    given = {"customers": 2, "speeds": [50, 80]}
    pareto.sweep("stops.csv", fleet="fleet.csv", settings=given, output="f.nc")
    shutil.move("fleet.csv", "vans.csv")
    again = (
        "sweep stops.csv --fleet vans.csv --set customers=2 --set speeds=50,80.0 -o f.nc --resume"
    )
    assert "finished already" in run(*again.split()).stderr
    Path("vans.csv").write_text(Path("vans.csv").read_text().replace("3500", "3000"))
    assert "--fleet was fleet.csv, and is vans.csv" in run(*again.split()).stderr
