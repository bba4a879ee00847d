"""Indicators against cases worked out on paper, and against pymoo's."""

import numpy as np
import pytest
from helpers import THREE
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.indicators.spacing import SpacingIndicator
from pytest import approx

import pareto
from pareto.analysis.outline import hypervolume
from pareto.analysis.seeds import attainment, progress, runs_of

SENSES = [(a, b) for a in ("min", "max") for b in ("min", "max")]


def signs(senses):
    return np.where(np.array(senses) == "max", -1, 1)


def column(result, key):
    return result[key].values.tolist()


@pytest.mark.parametrize("senses", SENSES)
def test_end_points_count(front, senses):
    given = front(THREE * signs(senses), senses)
    assert column(pareto.compare(given, reference=(4, 4) * signs(senses)), "hypervolume") == [6]
    result = pareto.compare(given)
    assert column(result, "reference") == approx((3.2, 3.2) * signs(senses))
    assert column(result, "hypervolume") == approx([0.2 + 1.2 + 0.2 * 2.2])


def test_a_range_of_zero_still_has_a_volume(front):
    result = pareto.compare(front([(100, 0)]))
    assert column(result, "reference") == approx([110, 0.1])
    assert (result["hypervolume"].item(), result["share"].item()) == approx((1, 1))


@pytest.mark.parametrize(
    ("reference", "area"),
    [((4, 4), 8), ((5, 5), 17), ((3, 3), 2), ((5, 2), 4), ((1, 5), 1.5), ((2, 2), 0), ((-1, 9), 0)],
)
def test_the_reference_cuts_a_line(front, reference, area):
    assert hypervolume(front([(0, 4), (4, 0)], joins=[0]), reference) == approx(area)


@pytest.mark.parametrize("senses", SENSES)
def test_lines_drops_and_lone_points(front, senses):
    points = [(0, 10), (2, 7), (2, 5), (4, 4), (6, 4), (9, 0)] * signs(senses)
    joins, ends = [0, 4], [1, 4]
    if senses[0] == "max":
        points = points[::-1]
    given = front(points, senses, joins, ends, status="complete")
    # Strips under a height of 11: 2 x 2.5, 2 x 6, 2 x 7, 3 x 9 and 1 x 11.
    assert hypervolume(given, (10, 11) * signs(senses)) == approx(69)
    result = pareto.compare(given, [(1, 8.5), (3, 5)] * signs(senses), [(1, 8.4)] * signs(senses))
    assert column(result, "beats_complete") == [False, False, True]
    assert (result["igd_plus"][0], result["epsilon"][0], result["coverage"][0]) == (0, 0, 1)


def test_a_selection_of_points_gains_no_line(front):
    assert hypervolume(front(THREE, joins=[0, 1]).isel(point=[0, 2]), (4, 4)) == 5


def test_the_ends_of_a_line_do_not_stand_for_it(front):
    ends = [(0, 10), (10, 0)]
    result = pareto.compare(front(ends, joins=[0], status="complete"), ends).isel(front=1)
    assert result["share"].item() == approx(0.21 / 0.71)
    assert result["igd_plus"].item() == approx(0.25, abs=1e-3)  # the mean of min(t, 1 - t)
    assert result["epsilon"].item() == approx(0.5, abs=1e-3)
    assert result["coverage"].item() < 0.003


def test_a_complete_front_sets_the_scale(front):
    result = pareto.compare([(1, 3), (3, 2), (9, 1.5)], front(THREE, status="complete"))
    assert (column(result, "ideal"), column(result, "nadir")) == ([1, 1], [3, 3])
    assert column(result, "igd_plus") == approx([(0 + 0.5 + 0.5) / 3, 0])
    assert column(result, "epsilon") == approx([0.5, 0])
    assert column(result, "coverage") == approx([1 / 3, 1])
    assert result["covers"].values.ravel() == approx([1, 1 / 3, 1, 1])
    assert "leaves out 1 of its 3 points" in result.attrs["notes"]


def test_seeds_give_the_median_and_the_range(evolved):
    given = evolved(THREE, [THREE, [(2, 2)], [(1, 3), (3, 1)]])
    result = pareto.compare(given, reference=(4, 4)).isel(front=0)
    assert [result["hypervolume" + end] for end in ("", "_min", "_max")] == [5, 4, 6]
    assert (result["share"].item(), result["seconds"], result["seeds"]) == (approx(5 / 6), 3, 3)
    assert pareto.compare(given.sel(seed=1), reference=(4, 4))["hypervolume"] == 4


def test_progress_and_attainment(evolved):
    runs = [THREE, [(2, 2)], [(1, 3), (3, 1)]]
    times, volumes = progress(evolved(THREE, runs), np.array([4.0, 4.0]), moments=4)
    assert times.tolist() == [1, 2, 3, 4]
    assert volumes.tolist() == [[3, 5, 6, 6], [4, 4, 4, 4], [3, 5, 5, 5]]
    surfaces = attainment(runs_of(evolved(THREE, [THREE, [(2, 2)], [(3, 1)]])))
    assert [each.points.tolist() for each in surfaces] == [
        [[1, 3], [2, 2], [3, 1]],
        [[2, 2], [3, 1]],
        [[3, 2]],
    ]


def test_empty_fronts_and_empty_seeds(front, evolved):
    result = pareto.compare(front([]), evolved(THREE, [THREE, [], THREE]), reference=(4, 4))
    assert (column(result, "hypervolume"), column(result, "hypervolume_min")) == ([0, 6], [0, 0])
    assert column(result, "igd_plus") == [np.inf, 0]
    assert column(pareto.compare(front([]), evolved([], [[]]), []), "hypervolume") == [0, 0, 0]


@pytest.mark.parametrize(
    ("point", "tolerance", "beats"),
    [
        ((2, 2), 0, False),
        ((2 - 1e-13, 2), 0, False),
        ((2, 1.999), 0, True),
        ((2, 1.999), 0.01, False),
        ((1.5, 2.5), 0, True),  # it dominates nothing, but the proof says that it cannot exist
        ((0, 50), 0, True),
    ],
)
def test_beating_a_complete_front(front, caplog, point, tolerance, beats):
    exact = front(THREE, status="complete").assign(tolerance=("objective", [0, tolerance]))
    assert column(pareto.compare(exact, [point]), "beats_complete") == [False, beats]
    assert ("points BEATS THE COMPLETE FRONT toy, complete" in caplog.text) == beats


@pytest.mark.parametrize("seed", range(20))
def test_random_fronts_agree_with_pymoo_and_with_counting(front, seed):
    draw = np.random.default_rng(seed)
    senses = SENSES[seed % 4]
    exact, other = (np.sort(draw.random((9, 2)), axis=0) * (30, -5) for _ in range(2))
    given = front(exact * signs(senses), senses, status="complete")
    result = pareto.compare(given, other * signs(senses)).isel(front=1)
    ours, theirs = ((each - exact.min(axis=0)) / np.ptp(exact, axis=0) for each in (other, exact))
    area = np.ptp(exact, axis=0).prod()
    assert result["hypervolume"].item() == approx(HV(ref_point=np.full(2, 1.1))(ours) * area)
    assert result["igd_plus"].item() == approx(IGDPlus(theirs)(ours))
    assert result["spacing"].item() == approx(SpacingIndicator()(ours))
    worst = (ours[:, None] - theirs).max(axis=2).min(axis=0)
    assert result["epsilon"].item() == approx(worst.max())
    assert result["coverage"].item() == approx((worst <= 0).mean())

    joins, reference = np.flatnonzero(draw.random(8) < 0.5), draw.random(2) * (25, 4) + (10, -3)
    dense = np.vstack([exact, *(np.linspace(exact[k], exact[k + 1], 5000) for k in joins)])
    dense = dense[(dense < reference).all(axis=1)]
    dense = dense[np.argsort(dense[:, 0])]
    strips = np.diff(dense[:, 0], append=reference[0]) @ (reference[1] - dense[:, 1])
    joined = front(exact * signs(senses), senses, joins)
    assert hypervolume(joined, reference * signs(senses)) == approx(strips, abs=5e-3)
