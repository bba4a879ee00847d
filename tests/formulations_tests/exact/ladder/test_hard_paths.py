"""The paths of large instances, forced on small ones: what is claimed there must be true."""

import itertools

import pytest
from helpers.ladder_paths import SEEDS, assert_claims_hold, assert_climbs_to, climbing, larger_day
from helpers.routing_cases import solved_case
from helpers.stopping import stopped_at

import pareto
from formulations import Instance
from formulations.exact.bounds.master import Master
from formulations.exact.ladder.route_node import RouteNode
from formulations.exact.ladder.set_node import SetNode
from formulations.exact.pricing.ruled_pricer import RuledPricer
from formulations.exact.pricing.scope import Scope
from pareto.runtime.clock import OUT_OF_REACH, TIME_LIMIT, WITHIN_REACHED


def labelled_case(seed, rules, size, pair):
    """A day too large for a brute force, with the front that the first rung gives."""
    instance = Instance(**larger_day(seed, rules, size))
    front = pareto.sweep(instance, pair)
    assert (front.status, front.method) == ("complete", "labelling")
    return instance, pair, front["value"].values


@pytest.fixture
def calls_of(monkeypatch):
    """Gives a list that grows with each call of a method."""

    def watch(kind, method):
        original, calls = getattr(kind, method), []
        monkeypatch.setattr(kind, method, lambda *given: calls.append(0) or original(*given))
        return calls

    return watch


@pytest.mark.parametrize(
    ("path", "step", "seed", "rules", "size"),
    [
        ("branching", (RouteNode, "_split"), 26, ["diesel"], 7),
        ("small merges", (SetNode, "_split"), 29, ["diesel"], 8),
        ("wide gaps", (RuledPricer, "bargains"), 7, ["electric_partial", "breaks"], 5),
    ],
)
def test_a_path_ends_in_the_whole_front(path, step, seed, rules, size, calls_of):
    calls = calls_of(*step)
    assert_climbs_to(*labelled_case(seed, rules, size, ("distance", "co2")), path, workers=1)
    assert calls


@pytest.mark.parametrize("seed", SEEDS[::4])
@pytest.mark.parametrize("path", ["short listings", "little work"])
def test_no_path_claims_too_much(path, seed):
    instance, pair, truth = solved_case(seed, 5)
    if truth:
        with climbing(path, truth):
            assert_claims_hold(pareto.sweep(instance, pair), truth)
    else:
        assert_climbs_to(instance, pair, truth)


@pytest.mark.parametrize("pair", [("distance", "cost"), ("vehicles", "cost")])
def test_a_run_may_be_stopped_at_any_solve(pair, checkpoints_in_memory):
    instance, _, truth = labelled_case(2, ["two_speeds", "optional"], 6, pair)
    for call in (5**power - 1 for power in itertools.count()):
        with climbing("poor scout", truth):
            front = stopped_at(Master, "solve", call, instance, pair)
        assert_claims_hold(front, truth)
        if front.status == "complete":
            break
    assert call > 8


def test_a_bound_that_is_too_high_would_show(monkeypatch):
    bound = RouteNode.bound.fget
    monkeypatch.setattr(RouteNode, "bound", property(lambda node: bound(node) + 0.1))
    instance, pair, truth = labelled_case(2, ["two_speeds"], 6, ("co2", "duration"))
    with climbing("poor scout"):
        front = pareto.sweep(instance, pair)
    with pytest.raises(AssertionError):
        assert_claims_hold(front, truth)
    with pytest.raises(AssertionError, match="cuts off"), climbing("poor scout", truth):
        pareto.sweep(instance, pair)


@pytest.mark.parametrize(
    ("pair", "within"),
    [(("vehicles", "cost"), 0.02), (("cost", "vehicles"), 0.2), (("co2", "duration"), 0.1)],
)
def test_a_run_that_is_as_good_as_asked_for_says_so(pair, within):
    instance, _, truth = labelled_case(2, ["two_speeds"], 6, pair)
    with climbing("poor scout", truth):
        front = pareto.sweep(instance, pair, within=within)
    assert front.stopped in (WITHIN_REACHED, "")
    assert front.within <= within
    assert_claims_hold(front, truth)


@pytest.mark.parametrize("kilobytes", [0, 15])
def test_at_the_memory_limit_the_bound_is_weaker_but_true(kilobytes, calls_of):
    instance, pair, truth = labelled_case(3, ["diesel"], 9, ("distance", "co2"))
    calls = calls_of(Scope, "coarser")
    little = {"formulations.exact.budget._LIBRARIES_BYTES": 0.5e9 - 1e3 * kilobytes}
    with climbing("poor scout", truth, little):
        front = pareto.sweep(instance, pair, memory_limit=0.5, workers=1)
    assert calls
    assert (front.status, front.stopped) == ("partial", OUT_OF_REACH)
    assert 0 < front.within < 1
    assert_claims_hold(front, truth)


def _three_shops(vans):
    """Each is 30 minutes from the depot and from the others, and closes after 40."""
    return Instance(
        format_version=1,
        depot={"name": "Yard"},
        customers=[{"name": name, "latest_min": 40} for name in "ABC"],
        vehicles=[{"name": "van", "capacity_kg": 1, "count": vans}],
        distance_km=[[30 * (i != j) for j in range(4)] for i in range(4)],
        speeds_kmh=[60],
    )


def test_a_day_with_too_few_vans_is_proven_to_have_no_plan():
    with climbing("no scout"), pytest.raises(pareto.NoAnswerError, match="no plan serves all"):
        pareto.sweep(_three_shops(2), "distance,duration")
    assert_climbs_to(_three_shops(3), ("distance", "duration"), [(180, 3)], "no scout")


def test_a_day_that_runs_out_of_time_is_not_called_impossible(skip_time, caplog):
    solve = Master.solve
    slow = {"formulations.exact.bounds.master.Master.solve": lambda m: skip_time(1e4) or solve(m)}
    with climbing("no scout", changes=slow):
        front = pareto.sweep(_three_shops(3), "distance,duration", time_limit=1000)
    assert (front.status, front.stopped, front.sizes["point"]) == ("partial", TIME_LIMIT, 0)
    assert "one may still exist" in caplog.text
