"""What release 2ca7dac stored still opens, and its checkpoints resume to the right front.

Its finished fronts, plans, instances and studies in tests/samples are opened beside their readers.
"""

import itertools
import logging
import runpy
import shutil

import numpy as np
import pytest
from helpers import SAMPLES, assert_points, non_dominated, supported, values, whole_front
from helpers.stopping import assert_same

import formulations
import pareto

RELEASE = SAMPLES / "release_2ca7dac"
SIGNS = (1, -1)


def listed_front(kind):
    """From every choice of items. The LP has no row, so its vertices are among those too."""
    data, points = runpy.run_path(RELEASE / "model.py"), []
    for taken in itertools.product((0, 1), repeat=7):
        cost, gain, size = (int(np.dot(taken, data[key])) for key in ("COSTS", "GAINS", "SIZES"))
        if kind == "linear" or size <= data["ROOM"]:
            charged = {"totals": 1000 * cost + 250.5, "quadratic": cost + size**2}
            points.append((charged.get(kind, cost), gain))
    front = non_dominated(points, SIGNS)
    return supported(front, SIGNS, strictly=True) if kind == "linear" else front


@pytest.fixture
def resume(tmp_path, caplog):
    """Resumes a checkpoint, and checks that its work was taken over rather than done again."""

    def resume(name, kind=None, **options):
        path = shutil.copy(RELEASE / f"{name}_checkpoint.nc", tmp_path)
        stored = pareto.open_front(path)
        assert stored.status == "partial" and stored.sizes["point"] > 1
        source = RELEASE / ("model.py" if kind else "model.lp")
        options |= {"settings": {"kind": kind} if kind else {}, "workers": 1, "tree": False}
        front = pareto.sweep(source, output=path, resume=True, **options)
        assert values(pareto.open_front(path)) == values(front)
        warnings = [each.message for each in caplog.records if each.levelno >= logging.WARNING]
        if kind == "totals":  # the release did not check its proofs on such models
            assert len(warnings) == 1 and "stored solutions are kept" in warnings[0]
        else:
            assert warnings == []
            assert front.solves < pareto.sweep(source, **options).solves
        return front

    return resume


@pytest.mark.parametrize("kind", ["integer", "linear", "totals", "quadratic"])
def test_a_checkpoint_resumes_to_the_whole_front(resume, kind):
    front = resume(kind, kind)
    assert front.status == "complete"
    assert_points(front, listed_front(kind), 1e-6)
    assert front["joins_next"].values[:-1].tolist() == [kind == "linear"] * (len(values(front)) - 1)


def test_the_checkpoint_of_a_model_file_resumes(resume):
    front = resume("file")
    assert (front.status, values(front)) == ("complete", listed_front("integer"))


def test_the_checkpoint_of_a_sample_resumes(resume):
    front, whole = resume("points", "integer", points=6), listed_front("integer")
    found = values(front)
    assert (front.status, len(set(found) & set(whole)), len(found)) == ("sampled", 6, 6)
    assert (found[0], found[-1]) == (whole[0], whole[-1])
    assert front["supported"].values.tolist() == [p in supported(whole, SIGNS) for p in found]


def test_the_checkpoint_of_weighted_sums_resumes(resume):
    front = resume("weighted", "integer", method="weighted")
    assert front.status == "supported"
    assert values(front) == supported(listed_front("integer"), SIGNS, strictly=True)


def test_a_front_of_lines_and_its_export_keep_their_area():
    costs, gains = np.transpose(listed_front("linear"))
    files = (RELEASE / "linear_front.nc", RELEASE / "linear_front.csv")
    areas = pareto.compare(*files, reference=(costs[-1], 0))["hypervolume"].values
    assert areas == pytest.approx([np.trapezoid(gains, costs)] * 2)


def test_a_stored_line_still_mixes_the_solutions_at_its_ends():
    chosen = pareto.pick(pareto.open_front(RELEASE / "linear_front.nc"), cap={"cost": 6})
    assert pareto.solution(chosen, chosen["point"].item()) == pytest.approx({"x[0]": 0.5})


def test_evolved_routes_and_a_picked_plan_still_pass_the_check(run):
    front = pareto.open_front(RELEASE / "evolved_routes.nc")
    assert (front.status, front.sizes["seed"]) == ("heuristic", 2)
    assert formulations.plan_of(front, 0).routes[0].stops == ("Mill", "Farm")
    for name in ("evolved_routes.nc", "picked_plan.json"):
        assert run("check", SAMPLES / "instance_v1.json", RELEASE / name).exit_code == 0


@pytest.mark.parametrize(
    ("sample", "example"),
    [
        ("checkpoint_v1", "heating"),
        ("checkpoint_v2", "heating"),
        ("routing_checkpoint_v1", "jandaghi15"),
    ],
)
def test_stored_checkpoints_still_resume(tmp_path, sample, example):
    path = shutil.copy(SAMPLES / f"{sample}.nc", tmp_path)
    whole, resumed = whole_front(example), pareto.sweep(example, output=path, resume=True)
    assert_same(resumed, whole)
    assert resumed.solves < whole.solves
