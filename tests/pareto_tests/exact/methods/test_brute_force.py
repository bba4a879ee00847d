"""Every method against a listing of all solutions of seeded random models."""

import numpy as np
import pytest
from helpers import assert_among, assert_points, supported, values
from helpers.integer_oracle import RandomModel

import pareto

SEEDS = range(30)


def marked_supported(front):
    return front.isel(point=front["supported"].values)


@pytest.mark.parametrize("seed", SEEDS)
def test_epsilon_finds_the_whole_front(engine, seed):
    case = RandomModel.draw(seed)
    front, expected = pareto.sweep(*case.build(), workers=1 + seed % 3, **engine), case.front()
    assert (front.status, front.gap) == ("complete", 0)
    assert_points(front, expected, 1e-12)
    assert_points(marked_supported(front), supported(expected, case.signs), 1e-12)
    for point, value in enumerate(values(front)):
        found = pareto.solution(front, point)
        x = [int(found.get(f"x{j}", 0)) for j in range(len(case.ranges))]
        assert case.allows(x)
        assert value == pytest.approx(case.value(x), abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_dichotomy_finds_the_extreme_supported_points(engine, seed):
    case = RandomModel.draw(100 + seed)
    front = pareto.sweep(*case.build(), method="weighted", **engine)
    assert front.status == "supported"
    assert front["supported"].all()
    assert_points(front, supported(case.front(), case.signs, strictly=True), 1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sample_holds_true_points_truly_labelled(engine, seed):
    case, count = RandomModel.draw(200 + seed), 2 + seed % 7
    front, expected = pareto.sweep(*case.build(), points=count, **engine), case.front()
    table = np.array(expected, float)
    places = [int(np.abs(table - value).sum(axis=1).argmin()) for value in values(front)]
    assert_points(front, table[places], 1e-12)
    assert len(set(places)) == min(count, len(expected))
    assert (places[0], places[-1]) == (0, len(expected) - 1)
    on_hull = supported(expected, case.signs)
    assert front["supported"].values.tolist() == [expected[k] in on_hull for k in places]
    if len(expected) != count:
        assert front.status == ("complete" if len(expected) < count else "sampled")
    assert front.gap > 0 or len(expected) <= count


@pytest.mark.parametrize("seed", range(10))
def test_given_weights_give_their_best_points(engine, seed):
    case, weights = RandomModel.draw(300 + seed), [(1, 0), (0, 1), (1, 1), (0.2, 3)]
    front, expected = (
        pareto.sweep(*case.build(), weights=weights, **engine),
        np.array(case.front(), float),
    )
    assert front.status == "supported"
    assert_among(front, expected, 1e-11)
    for pair in np.array(weights) * case.signs:
        assert (front["value"].values @ pair).min() == pytest.approx((expected @ pair).min())


@pytest.mark.parametrize("seed", range(10))
def test_a_tolerance_leaves_no_point_further_away_than_it_states(engine, seed):
    case = RandomModel.draw(400 + seed)
    front = pareto.sweep(*case.build(), tolerance=0.2, **engine)
    found, expected = front["value"].values * case.signs, case.minimised_front()
    stated = front["tolerance"].values
    assert (stated <= 0.2 * np.ptp(expected, axis=0) + 1e-4).all()
    assert all((found <= point + stated + 1e-12).all(axis=1).any() for point in expected)
    assert_among(front, expected * case.signs, 1e-11)
