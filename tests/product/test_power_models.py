"""PyPSA's networks as linopy writes them, against plain HiGHS solves."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from benchmarks.cases.expansion import expansion
from helpers import shared
from helpers.within import assert_within_is_true

import pareto


def least_costs(path, row, limits):
    def solve():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(path))
        for limit in limits:
            highs.changeRowBounds(highs.getRowByName(row)[1], -np.inf, limit)
            highs.run()
            assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            yield highs.getObjectiveValue()

    with ThreadPoolExecutor(1) as own_thread:
        return own_thread.submit(list, solve()).result()


def test_every_point_and_line_of_the_whole_front(run, solver):
    path = shared("data/power/ac-dc-meshed.lp")
    result = run("sweep", path, "--objectives", "1,co2_limit", "--solver", solver, "-o", "f.nc")
    front = pareto.open_front("f.nc")
    assert (result.exit_code, front.status, front.within) == (0, "complete", 0)
    points = front["value"].values
    points = np.vstack([points, (points[1:] + points[:-1]) / 2])
    costs = least_costs(path, "co2_limit", [*points[:, 1], np.inf])
    np.testing.assert_allclose([*points[:, 0], points[0, 0]], costs, rtol=1e-7)


def test_a_sample_lies_on_the_front_and_is_evenly_spread(solver):
    path = shared("data/power/ac-dc-meshed.lp")
    points = pareto.sweep(path, "1,co2_limit", points=20, solver=solver)["value"].values
    assert points[:, 0] == pytest.approx(least_costs(path, "co2_limit", points[:, 1]), rel=1e-7)
    spacing = np.hypot(*(np.diff(points, axis=0) / np.ptp(points, axis=0)).T)
    assert len(points) == 20 and spacing.max() < 1.9 * spacing.mean()


@pytest.mark.parametrize("patience", [0, 1000], ids=["by weights", "by limits"])
def test_a_model_that_is_large_enough_to_be_timed(tmp_path, monkeypatch, patience):
    monkeypatch.setattr("pareto.exact.methods.marching._WASTED", patience)
    monkeypatch.setattr("pareto.exact.methods.marching._LEAST_SECONDS", 60)
    (path := tmp_path / "m.lp").write_text(expansion(110, seed=5).with_one_objective())
    sample = pareto.sweep(path, "1,second_objective", points=12, solver="highs")
    points = sample["value"].values
    limits = np.linspace(*points[[-1, 0], 1], 25)[1:]
    costs = least_costs(path, "second_objective", [*points[:, 1], *limits])
    assert points[:, 0] == pytest.approx(costs[:12], rel=1e-7)
    rough = pareto.sweep(path, "1,second_objective", within=0.002, solver="highs")
    assert rough.within <= 0.002
    for front in (sample, rough):
        assert_within_is_true(front, np.column_stack([costs[12:], limits]))
