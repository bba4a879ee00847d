"""A sweep that is stopped keeps true bounds, and can be finished."""

import itertools
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import ROOT, RandomModel, pick_one, values
from helpers.mixed_oracle import MixedModel

import pareto
from formulations.exact.plans.half_planes import PlanSearch
from pareto.analysis.outline import bound_of, outline_of, signs_of
from pareto.exact.search import Search
from pareto.files.locking import holding
from pareto.runtime.clock import StoppedError
from pareto.solvers.base import Answer, Status
from pareto.solvers.gurobi import Gurobi


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stopped_at(kind, method, call, /, *arguments, **options):
    """A sweep that is interrupted at the nth call of a method."""
    original, calls = getattr(kind, method), itertools.count()

    def counted(*given, **named):
        if next(calls) == call:
            raise StoppedError("interrupted")
        return original(*given, **named)

    Path("f.nc").unlink(missing_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kind, method, counted)
        return pareto.sweep(*arguments, output="f.nc", **options)


def assert_within_bounds(part, truth):
    """`truth` holds non-dominated points, minimised."""
    signs, slack = signs_of(part), part["tolerance"].values + 1e-9 * np.abs(truth).max(axis=0)
    if bound := bound_of(part):
        assert bound.covers(truth + slack).all()
    if "unexplored" in part:
        best, worst = np.moveaxis(part["unexplored"].values * signs, 1, 0)
        for point in truth[~outline_of(part).covers(truth + 2 * slack)]:
            assert ((best <= point + slack) & (point <= worst + slack)).all(axis=1).any()


def assert_same(resumed, whole):
    assert resumed.status == whole.status
    np.testing.assert_allclose(resumed["value"], whole["value"], rtol=1e-9, atol=1e-9)
    for flag in ("joins_next", "attained", "supported"):
        xr.testing.assert_equal(resumed[flag], whole[flag])
    assert not [name for name in resumed.variables if "resume" in name]


def check_every_stop(build, truth, **options):
    whole = pareto.sweep(*build(), **options)
    for call in range(whole.solves):
        part = stopped_at(Search, "start", call, *build(), **options)
        assert part.status == "partial"
        assert_within_bounds(part, truth)
        if whole.status == "complete" and part.sizes["point"]:
            true = pareto.compare(whole)
            reference, box = true["reference"].values, true["scale"].prod().item()
            found = pareto.compare(part, reference=reference)
            assert not found["hypervolume_bound"].item() < true["hypervolume"].item() - 1e-6 * box
        resumed = pareto.sweep(*build(), output="f.nc", resume=True, **options)
        assert_same(resumed, whole)
        assert part.solves + resumed.solves <= whole.solves + 3


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options", [{}, {"time_limit": 1e4}, {"method": "weighted"}, {"points": 4}]
)
def test_integer_models_stopped_after_every_number_of_solves(seed, options):
    case, solver = RandomModel.draw(seed), ("gurobi", "highs")[seed % 2]
    truth = np.array(case.front(), float) * case.signs
    check_every_stop(case.build, truth, solver=solver, workers=1, tree=False, **options)


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_mixed_models_stopped_after_every_number_of_solves(seed):
    case = MixedModel.draw(seed)
    firsts = np.linspace(case.chords[..., 0].min(), case.chords[..., 0].max(), 150)
    truth = np.array([p for x in firsts if case.is_efficient(p := (x, case.best(x)))])
    options = {"time_limit": 1e4} if seed > 2 else {}
    check_every_stop(case.build, truth, solver=("gurobi", "highs")[seed % 2], workers=1, **options)


@pytest.mark.parametrize(
    "given", [("jandaghi15",), ("electric", "cost,co2"), ("bakery", "vehicles,co2")]
)
def test_routing_stopped_after_every_half_plane(given):
    whole = pareto.sweep(*given)
    for call in itertools.count(1):
        part = stopped_at(PlanSearch, "_deepen", call, *given)
        if part.status == "complete":
            break
        assert_within_bounds(part, whole["value"].values)
        resumed = pareto.sweep(*given, output="f.nc", resume=True)
        assert_same(resumed, whole)
        assert resumed.solves < whole.solves + 3
    assert call > 1


def test_bounds_hold_though_no_solve_finishes(monkeypatch):
    def stuck(_, query):
        time.sleep(min(query.seconds, 0.2))
        return Answer(Status.OUT_OF_TIME)

    whole = pareto.sweep("depots")
    monkeypatch.setattr(Gurobi, "solve", stuck)
    part = pareto.sweep("depots", time_limit=2, tree=False)
    assert not part["proven"].all() and 0 < part.gap < 1
    assert_within_bounds(part, whole["value"].values)
    promised, true = (
        pareto.compare(part)["share_at_least"],
        pareto.compare(part)["reference"].values,
    )
    assert 0.5 < promised.item() <= pareto.compare(part, whole, reference=true)["share"][0] + 1e-9


def test_one_hard_region_leaves_time_for_the_others(monkeypatch):
    solve, pairs = Gurobi.solve, [(k, (40 - k) ** 2 + k % 3 * 9) for k in range(40)]
    whole = pareto.sweep(*pick_one(*pairs))

    def hard_at_the_top(self, query):
        if query.limits[1] < 800:
            return solve(self, query)
        time.sleep(min(query.seconds, 3))
        return Answer(Status.OUT_OF_TIME)

    monkeypatch.setattr(Gurobi, "solve", hard_at_the_top)
    monkeypatch.setattr("pareto.exact.methods.relaxation_front._MOST_WEIGHTS", 2)
    part = pareto.sweep(*pick_one(*pairs), time_limit=3, workers=1, tree=False)
    assert {point for point in values(whole) if point[1] < 700} <= set(values(part))


@pytest.mark.parametrize("given", [("retrofit",), ("heating",), ("mixed", "cost,co2")])
def test_a_gap_stops_the_sweep_at_that_quality(given):
    whole, part = pareto.sweep(*given), pareto.sweep(*given, gap=0.3, workers=1, tree=False)
    assert (part.status, part.stopped) == ("partial", "gap reached")
    nadir = part["value"].max("point").values
    volumes = pareto.compare(whole, part, reference=nadir)["hypervolume"].values
    box = np.prod(nadir - part["bound"].min("vertex").values)
    assert (volumes[0] - volumes[1]) / box <= part.gap + 1e-9 <= 0.3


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


def test_a_changed_model_is_refused():
    stopped_at(Search, "start", 2, *pick_one((1, 3), (2, 2), (3, 1)))
    with pytest.raises(pareto.InputError, match="the model or input has changed"):
        pareto.sweep(*pick_one((1, 3), (2, 2), (4, 1)), output="f.nc", resume=True)


def test_a_second_run_on_one_output_is_refused(run):
    with holding(Path("f.nc")):
        result = run("sweep", "retrofit", "-o", "f.nc")
    assert result.exit_code == 2 and "another run" in result.stderr


def test_a_full_disk_leaves_the_last_checkpoint(monkeypatch):
    monkeypatch.setattr("pareto.api.checkpoints._FIRST_SECONDS", 0)
    monkeypatch.setattr("pareto.api.checkpoints._SAVING_SHARE", 1e9)
    write, saves = Path.write_bytes, itertools.count()

    def filling(path, data):
        if next(saves) < 4:
            return write(path, data)
        write(path, data[:100])
        raise OSError(28, "No space left on device")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(pareto.InputError, match="No space"):
        patch.setattr(Path, "write_bytes", filling)
        pareto.sweep("retrofit", output="f.nc", tree=False)
    assert pareto.open_front("f.nc").status == "partial" and len(list(Path().iterdir())) == 1
    assert_same(pareto.sweep("retrofit", output="f.nc", resume=True), pareto.sweep("retrofit"))


# It saves after every solve, and leaves a file once it is under way.
EAGER = """
import pathlib, pareto.cli, pareto.api.checkpoints as output
output._FIRST_SECONDS, output._SAVING_SHARE = 0, 1e9
offer = output.Checkpoints.offer
output.Checkpoints.offer = lambda *given: (offer(*given), pathlib.Path("under_way").touch())
pareto.cli.main()
"""


@pytest.mark.parametrize("example", ["retrofit", "heating"])
def test_a_process_that_is_killed_again_and_again(example):
    draw, kills = random.Random(0), 0
    command = [sys.executable, "-c", EAGER, "sweep", example, "--no-tree", "-o", "f.nc", "--resume"]
    while True:
        Path("under_way").unlink(missing_ok=True)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not Path("under_way").exists():
                time.sleep(0.01)
            if kills < 3:
                time.sleep(draw.uniform(0, 0.15))
                process.kill()
        assert pareto.open_front("f.nc").status in ("partial", "complete")
        if process.returncode != -signal.SIGKILL:
            break
        kills += 1
    assert kills and not process.returncode
    assert_same(pareto.open_front("f.nc"), pareto.sweep(example))


def test_a_cluster_gives_the_local_front_also_when_a_worker_is_killed(cluster):
    for example in ("heating", "retrofit"):
        assert_same(pareto.sweep(example, scheduler=cluster.address), pareto.sweep(example))
    cluster.kill_a_busy_worker_soon()
    options = {"settings": {"towns": 25}, "solver": "highs", "tree": False}
    assert_same(
        pareto.sweep("depots", scheduler=cluster.address, **options),
        pareto.sweep("depots", settings={"towns": 25}),
    )
    assert cluster.workers[0].poll() is not None


@pytest.mark.parametrize(
    ("sample", "example"),
    [
        ("checkpoint_v1", "heating"),
        ("checkpoint_v2", "heating"),
        ("routing_checkpoint_v1", "jandaghi15"),
    ],
)
def test_stored_checkpoints_still_resume(sample, example):
    Path("f.nc").write_bytes((ROOT / f"tests/samples/{sample}.nc").read_bytes())
    whole, resumed = pareto.sweep(example), pareto.sweep(example, output="f.nc", resume=True)
    assert_same(resumed, whole)
    assert resumed.solves < whole.solves
