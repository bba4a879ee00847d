"""The ranges of an unproven front hold the true figures, which brute force supplies."""

import itertools

import numpy as np
import pytest
from helpers import non_dominated, whole_front

import pareto
from pareto.analysis.doubt import ALLOWANCE, doubt_of
from pareto.analysis.points import bare_front
from pareto.analysis.ranges import Ranges
from pareto.analysis.tradeoff import TradeOff
from pareto.fronts.wording import between
from pareto.problems.objective import Objective

COST, CO2 = Objective("cost"), Objective("co2")


def ranges_of(front, *others):
    trade = TradeOff.of(front)
    return Ranges(trade, doubt_of(trade, others))


def stored(points, bound=None, objectives=(COST, CO2), **attributes):
    """Points are a cost and a CO2, both minimised. The front has the objectives' signs."""

    def as_given(rows):
        rows = np.array(rows, float)[:, :: 1 if objectives[1].name == "co2" else -1]
        rows = rows * [each.sign for each in objectives]
        return rows[np.argsort(rows[:, 0])]

    status = "heuristic" if bound is None else "partial"
    front = bare_front(as_given(points), objectives, status=status, input_hash="h", **attributes)
    return (
        front if bound is None else front.assign(bound=(("vertex", "objective"), as_given(bound)))
    )


def least_cost(points, level):
    """Of any mixture of two plans with at most this CO2."""
    costs = [cost for cost, co2 in points if co2 <= level + 1e-9]
    for (a, high), (b, low) in itertools.permutations(points, 2):
        if low < level < high:
            costs.append(a + (b - a) * (high - level) / (high - low))
    return min(costs)


@pytest.mark.parametrize("seed", range(24))
def test_a_bound_gives_ranges_that_hold_the_truth(seed):
    random = np.random.default_rng(seed)
    steps = np.sort(random.exponential(size=12) ** 2).cumsum()
    true = np.column_stack(
        [100 + 25 * steps / steps[-1], np.sort(random.uniform(20, 90, 12))[::-1]]
    )
    noise = random.choice([0.02, 0.3, 2])
    found = non_dominated(map(tuple, (true + random.uniform(0, noise, true.shape))[::2]))
    corners = [(a[0], b[1]) for a, b in itertools.pairwise(true)]
    objectives = [
        (COST, CO2),
        (CO2, COST),
        (Objective("profit", "max"), CO2),
        (Objective("co2", "max"), COST),
    ][seed % 4]
    ranges = ranges_of(stored(found, np.array(corners) - noise / 5, objectives))
    (cost, co2), points = found[0], true.tolist()
    for share, _, avoided in ranges.cuts:
        reached = [min(b for a, b in each if a <= cost * (1 + share)) for each in (found, points)]
        assert avoided.low == pytest.approx(co2 - reached[0])
        assert co2 - reached[1] <= avoided.high + 1e-9
    assert co2 - true[-1, 1] <= ranges.reach.high
    for step, price in ranges.stretches:
        start, end = found[step.start][1], found[step.end][1]
        truth = (least_cost(points, end) - least_cost(points, start)) / (start - end)
        assert price.low - 1e-9 <= truth <= price.high + 1e-9
    for price in (0, 0.1, 1, 10):
        best = [min(a + price * b for a, b in each) for each in (found, points)]
        assert best[0] - best[1] <= ranges.regret(price) + 1e-9


def test_steps_within_the_doubt_are_merged():
    found = [(100, 50), (101, 49), (110, 41), (111.1, 40), (200, 30)]
    ranges = ranges_of(stored(found, [(cost - 2, co2) for cost, co2 in found]))
    assert len(ranges.trade.steps) == 3
    assert [(step.start, step.end) for step, _ in ranges.stretches] == [(0, 3), (3, 4)]
    prices = [price for _, price in ranges.stretches]
    np.testing.assert_allclose(prices, [(0.91, 1.31), (8.69, 9.09)])


def test_an_unfinished_sweep_brackets_the_finished_one():
    rough, whole = pareto.sweep("heating", within=0.02), TradeOff.of(whole_front("heating"))
    ranges = ranges_of(rough)
    assert ranges.doubt.share == rough.within
    cost, co2 = ranges.trade.points[0]
    for share, _, (low, high) in ranges.cuts:
        truth = co2 - whole.at(whole.under_cap(0, cost * (1 + share)))[1]
        assert low - 1e-3 <= truth <= high + 1e-3


def test_seeds_set_the_margin_and_another_inputs_fronts_do_not():
    def run(extra, seed):
        front = stored([(100 + extra, 50), (200, 30)])
        return front.assign_coords(seed=[seed])

    best, *worse = run(0, 1), run(4, 2), run(10, 3)
    doubt = ranges_of(best, *worse).doubt
    assert (doubt.basis, doubt.runs, doubt.share) == ("seeds", 3, pytest.approx(4 / 200))
    assert ranges_of(worse[1], best, worse[0]).doubt.share == pytest.approx(10 / 200)
    bounded = stored([(150, 45)], [(99, 50), (199, 30)], relaxed="breaks")
    doubt = ranges_of(best, *worse, bounded).doubt
    assert (doubt.basis, doubt.relaxed) == ("bound", "breaks")
    for other in (best, *(each.assign_attrs(input_hash="x") for each in (bounded, worse[0]))):
        doubt = ranges_of(best, other).doubt
        assert (doubt.basis, doubt.share) == ("allowance", ALLOWANCE)


def test_a_single_run_that_was_still_improving_is_doubted_more():
    front = stored([(100, 50), (200, 30)], seconds=10.0).assign(
        found_value=(("found", "objective"), [(106, 50), (200, 30), (100, 50)]),
        found_seconds=("found", [0.0, 1.0, 9.0]),
    )
    assert ranges_of(front).doubt.share == pytest.approx(6 / 200)


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (57, 156, "50 to 160"),
        (1137.2, 1478.9, "1,100 to 1,500"),
        (1137.2, 1141.9, "1,137 to 1,142"),
        (570, 25_400, "500 to 30,000"),
        (0, 0.0342, "0 to 0.04"),
        (936.77, 936.77001, "937"),
    ],
)
def test_a_range_is_rounded_outwards_to_match_its_width(low, high, text):
    assert between(low, high) == text
