"""The stored `within` is never smaller than the true one, and `--within` reaches what it asks."""

import itertools

import gurobipy as gp
import numpy as np
import pytest
from helpers import non_dominated, pick_one, published_front, shared, values, whole_front
from helpers.integer_oracle import RandomModel
from helpers.mixed_oracle import MixedModel
from helpers.stopping import assert_same, moments, stopped_at
from helpers.within import assert_within_is_true, true_within

import pareto
from pareto.exact.search import Search

OPTIONS = [{}, {"within": 0.02}, {"points": 4}, {"method": "weighted"}, {"time_limit": 1e4}]


def check_stops(build, truth, **options):
    options |= {"workers": 1, "tree": False, "output": None}
    whole = pareto.sweep(*build(), **options)
    assert_within_is_true(whole, truth)
    assert whole.within <= options.get("within", np.inf)
    for call in moments(whole.solves):
        assert_within_is_true(stopped_at(Search, "start", call, *build(), **options), truth)


@pytest.mark.parametrize("seed", range(10, 14))
def test_integer_models_stopped_along_the_way(seed):
    """test_resuming.py checks the `within` of the other methods."""
    case = RandomModel.draw(seed)
    truth = case.minimised_front()
    check_stops(case.build, truth, solver=("gurobi", "highs")[seed % 2], within=0.02)


@pytest.mark.parametrize("options", OPTIONS[1:3])
@pytest.mark.parametrize("seed", [3, 4, 7])
def test_mixed_models_stopped_along_the_way(seed, options):
    case = MixedModel.draw(seed)
    check_stops(case.build, case.minimised_front(), solver=("gurobi", "highs")[seed % 2], **options)


@pytest.mark.parametrize("options", OPTIONS)
def test_an_lp_stopped_along_the_way(solver, options):
    # The corners of this polytope are the 0/1 vectors with five ones, so they can be listed.
    costs = np.random.default_rng(3).uniform(1, 30, (2, 14))

    def build():
        model = gp.Model()
        x = model.addMVar(14, ub=1)
        model.addConstr(x.sum() == 5)
        return model, {"a": costs[0] @ x, "b": costs[1] @ x}

    sums = (tuple(costs[:, ones].sum(axis=1)) for ones in itertools.combinations(range(14), 5))
    corners = np.array(non_dominated(sums))
    pairs = itertools.product(itertools.combinations(corners, 2), (0, 0.25, 0.5, 0.75, 1))
    truth = non_dominated(tuple(a + share * (b - a)) for (a, b), share in pairs)
    check_stops(build, np.array(truth), solver=solver, **options)


@pytest.mark.parametrize(
    ("name", "sign", "options"),
    [("2kp50", -1, {"within": 0.02}), ("sppnw41", 1, {}), ("sppnw41", 1, {"within": 0.05})],
)
def test_published_fronts_stopped_along_the_way(name, sign, options):
    truth = sign * published_front(name)
    check_stops(lambda: [shared(f"data/models/{name}.lp")], truth, **options)


@pytest.mark.parametrize("seed", range(16))
def test_what_is_asked_for_is_reached(seed):
    within = (0.3, 0.03, 1e-3, 1e-12)[seed // 2 % 4]
    mixed, integer = MixedModel.draw(seed), RandomModel.draw(seed)
    truths = mixed.minimised_front(), integer.minimised_front()
    for case, truth in zip((mixed, integer), truths, strict=True):
        front = pareto.sweep(*case.build(), within=within, solver=("gurobi", "highs")[seed % 2])
        assert front.within <= within
        assert_within_is_true(front, truth)


def test_a_sample_is_as_far_off_as_the_point_that_it_leaves_out():
    front = pareto.sweep(*pick_one((10, 200), (40, 80), (100, 20)), points=2)
    assert values(front) == [(10, 200), (100, 20)]
    assert true_within(front, [(40, 80)]) == pytest.approx(0.6)
    assert 0.6 <= front.within <= 0.9


def test_it_is_zero_when_complete_and_infinite_when_nothing_is_known():
    assert whole_front("heating").within == 0
    assert pareto.sweep("heating", time_limit=0).within == np.inf


@pytest.mark.parametrize("options", [{"tolerance": 0.2}, {"points": 3}, {"gap": 0.3}])
@pytest.mark.parametrize("given", [("retrofit",), ("amer12",)])
def test_thinned_fronts_of_models_and_of_routes_state_it(given, options):
    whole, thin = whole_front(*given), pareto.sweep(*given, **options)
    truth = whole["value"].values * np.where(whole["sense"] == "max", -1, 1)
    assert true_within(thin, truth) > 0
    assert thin.within < np.inf
    assert_within_is_true(thin, truth)


def test_less_is_solved_and_the_rest_can_be_resumed():
    whole = pareto.sweep("heating", workers=1)
    rough = pareto.sweep("heating", within=0.05, workers=1, output="f.nc")
    assert (rough.status, rough.stopped) == ("partial", "as good as asked for")
    assert rough.solves < whole.solves / 2
    finer = pareto.sweep("heating", within=0.005, output="f.nc", resume=True)
    assert finer.within <= 0.005
    assert_same(pareto.sweep("heating", output="f.nc", resume=True), whole)


def test_the_terminal_and_the_report_say_it_in_words(run, tmp_path):
    result = run("sweep", "heating", "--within", 0.05, "-o", "g.nc")
    assert result.exit_code == 0 and "Stopped early" not in result.stderr
    said = result.stdout.split("No plan beats these by more than ")[1].split("%")[0]
    assert 100 * pareto.open_front("g.nc").within <= float(said) <= 5
    run("report", "g.nc", "-o", "g.html")
    assert f"No plan beats these by more than {said}%." in (tmp_path / "g.html").read_text()


@pytest.mark.parametrize(
    "more", [("--points", 5), ("--tolerance", 0.1), ("--method", "weighted"), ("--within", -1)]
)
def test_options_that_contradict_it_are_refused(run, more):
    result = run("sweep", "heating", "--within", 0.05, *more)
    assert result.exit_code == 2 and "--within" in result.stderr
