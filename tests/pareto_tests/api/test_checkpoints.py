"""The output of a sweep outlives failures, full disks, kills and other runs."""

import itertools
import math
import signal
from pathlib import Path

import pytest
from helpers import pick_one, values, whole_front
from helpers.doomed import sweep_until_killed
from helpers.stopping import assert_same, stopped_at

import pareto
from formulations.exact.plans.half_planes import PlanSearch
from pareto.exact.search import Search
from pareto.files.locking import holding
from pareto.solvers.base import Answer, Status
from pareto.solvers.gurobi import Gurobi


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("depots --set towns=9", "--set towns was 8, and is 9"),
        ("depots --set towns=8 --points 3", "--points was not given, and is 3"),
        ("depots --set towns=8 --objectives 2,1", "--objectives was cost,delivery_distance"),
        ("retrofit", "is of another sweep"),
    ],
)
def test_another_sweep_is_refused_by_name(run, arguments, words):
    stopped_at(Search, "start", 3, "depots", settings={"towns": "8"})
    before = Path("f.nc").read_bytes()
    result = run("sweep", *arguments.split(), "-o", "f.nc", "--resume")
    assert result.exit_code == 2 and words in result.stderr
    assert Path("f.nc").read_bytes() == before


def test_a_changed_model_is_refused():
    stopped_at(Search, "start", 2, *pick_one((1, 3), (2, 2), (3, 1)))
    with pytest.raises(pareto.InputError, match="the model or input has changed"):
        pareto.sweep(*pick_one((1, 3), (2, 2), (4, 1)), output="f.nc", resume=True)


@pytest.mark.parametrize(
    ("example", "kind", "call"),
    [("jandaghi15", PlanSearch, "_deepen"), ("heating", Search, "start")],
)
def test_a_resume_with_no_time_loses_nothing(example, kind, call):
    part = stopped_at(kind, call, 4, example, workers=1)
    pareto.sweep(example, output="f.nc", resume=True, time_limit=0)
    assert part.sizes["point"] and values(pareto.open_front("f.nc")) == values(part)


def test_a_failure_puts_back_the_front_that_checkpoints_displaced(run, monkeypatch):
    run("sweep", "power", "-o", "f.nc")
    before, solve, calls = Path("f.nc").read_bytes(), Gurobi.solve, itertools.count()
    monkeypatch.setattr("pareto.api.checkpoints._FIRST_SECONDS", 0)
    monkeypatch.setattr("pareto.api.checkpoints._SAVING_SHARE", 1e9)
    monkeypatch.setattr(
        Gurobi, "solve", lambda *given: solve(*given) if next(calls) < 5 else Answer(Status.FAILED)
    )
    assert run("sweep", "retrofit", "--no-tree", "-o", "f.nc").exit_code == 1
    assert Path("f.nc").read_bytes() == before and pareto.open_front("f.partial.nc").sizes["point"]


def test_a_second_run_on_one_output_is_refused(run):
    with holding(Path("f.nc")):
        result = run("sweep", "retrofit", "-o", "f.nc")
    assert result.exit_code == 2 and "another run" in result.stderr


def test_a_full_disk_leaves_the_last_checkpoint(monkeypatch):
    monkeypatch.setattr("pareto.api.checkpoints._FIRST_SECONDS", 0)
    monkeypatch.setattr("pareto.api.checkpoints._SAVING_SHARE", 1e9)
    write, saves = Path.write_bytes, itertools.count()

    def filling(path, data):
        if (save := next(saves)) < 4:
            return write(path, data)
        if save == 6:  # three failed checkpoints are enough; the final save fails too
            monkeypatch.setattr("pareto.api.checkpoints._FIRST_SECONDS", math.inf)
        write(path, data[:100])
        raise OSError(28, "No space left on device")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(pareto.InputError, match="No space"):
        patch.setattr(Path, "write_bytes", filling)
        pareto.sweep("retrofit", output="f.nc", tree=False)
    assert pareto.open_front("f.nc").status == "partial" and len(list(Path().iterdir())) == 1
    assert next(saves) == 8
    assert_same(pareto.sweep("retrofit", output="f.nc", resume=True), whole_front("retrofit"))


@pytest.mark.parametrize("example", ["retrofit", "heating"])
def test_a_process_that_is_killed_again_and_again(run, example):
    arguments = ["sweep", example, "--no-tree", "--workers", "1", "-o", "f.nc", "--resume"]
    for moment in ("half written", "written", "in place"):
        assert sweep_until_killed(arguments, moment) == -signal.SIGKILL
        assert pareto.open_front("f.nc").status == "partial"
    assert run(*arguments).exit_code == 0
    assert_same(pareto.open_front("f.nc"), whole_front(example))
