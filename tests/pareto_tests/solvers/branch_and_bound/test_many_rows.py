"""Models with many rows, against a listing of their solutions and against published fronts."""

import itertools
import logging
import threading
import time

import gurobipy as gp
import numpy as np
import pytest
from helpers import non_dominated, shared, values
from numba.core import event

import pareto
from pareto.exact import tree_tactics
from pareto.fronts.solutions import Point
from pareto.problems.readers.gurobipy_model import read_live
from pareto.solvers.branch_and_bound import driver, explorer, packing_search, race
from pareto.solvers.branch_and_bound.cliques import with_cliques
from pareto.solvers.branch_and_bound.kernels import state

STEPS = np.ones(2)


def build(rows, sides, costs, upper=1):
    """Minimise both costs subject to rows @ x <= sides."""
    model = gp.Model()
    x = model.addMVar(rows.shape[1], ub=upper, vtype="I")
    model.addMConstr(rows.astype(float), x, "<", sides.astype(float))
    return model, {"a": costs[0] @ x, "b": costs[1] @ x}


def listing(rows, sides, upper=1):
    """Every solution, built up column by column."""
    every = np.zeros((1, 0), int)
    for j in range(rows.shape[1]):
        every = np.vstack([np.insert(every, j, value, axis=1) for value in range(upper + 1)])
        least = upper * np.minimum(rows[:, j + 1 :], 0).sum(axis=1)
        every = every[(every @ rows[:, : j + 1].T.astype(float) + least <= sides).all(axis=1)]
    return every


def front_of(solutions, costs):
    return non_dominated(map(tuple, (np.array(solutions) @ costs.T).tolist()))


def scattered(draw, height, width, fewest, most):
    lengths = draw.integers(fewest, most + 1, (height, 1))
    return (draw.random((height, width)).argsort(axis=1) < lengths).astype(int)


def packing(seed, width=66):
    """More columns than a word has bits. With an odd seed, some of them have a cost, not a gain."""
    draw = np.random.default_rng(seed)
    costs = -draw.integers(-30 * (seed % 2), 100, (2, width))
    return scattered(draw, 420, width, 2, 6), np.ones(420), costs, 1


def covering(seed):
    draw = np.random.default_rng(seed)
    return -scattered(draw, 420, 13, 4, 7), -np.ones(420), draw.integers(1, 100, (2, 13)), 1


def general(seed):
    """Short rows of either sign over small integers, which some points are drawn to meet."""
    draw = np.random.default_rng(seed)
    rows = scattered(draw, 420, 8, 2, 5) * draw.integers(-9, 10, (420, 8))
    sides = (rows @ draw.integers(0, 4, (8, 12))).max(axis=1)
    return rows, sides, draw.integers(-50, 50, (2, 8)), 3


def alone(rows, sides, costs, upper):
    """What a search is made from, with no solver beside it."""
    return read_live(*build(rows, sides, costs, upper)), costs.astype(float), np.zeros(1, np.int64)


def exhaust(search, weights=(1.0, 1.0)):
    """The solutions of one tree for the whole front, which is paused as often as it can be."""
    turn = search.search(np.full((1, 2), np.inf), np.array(weights), STEPS, 0.0, 250)
    solutions = turn.solutions
    while turn.empty is None:
        turn = search.resume(turn.unfinished, 0.0, 250)
        solutions += turn.solutions
    return solutions


@pytest.fixture
def short_turns(monkeypatch):
    driver.load()
    monkeypatch.setattr(explorer, "_WORK_BETWEEN_CHECKS", 16)
    monkeypatch.setattr(packing_search, "_NODES_BETWEEN_CHECKS", 3)
    monkeypatch.setattr(packing_search, "_TABU_MOVES_A_COLUMN", 0)
    monkeypatch.setattr(race, "_TURN_SECONDS", 0.0)


@pytest.mark.parametrize(
    ("family", "seed"),
    [(packing, 0), (packing, 1), *itertools.product((covering, general), range(6))],
)
def test_one_tree_that_is_paused_and_resumed_finds_the_whole_front(short_turns, family, seed):
    rows, sides, costs, upper = case = family(seed)
    expected = front_of(listing(rows, sides, upper), costs)
    model, *rest = alone(*case)
    searches = [driver.explorer_of(model, *rest)]
    if family is packing:
        searches += driver.explorer_of(model, *rest)._searches
    for search in searches:
        for weights in ((1.0, 1.0), (0.0, 1.0)):
            assert front_of(exhaust(search, weights), costs) == expected


@pytest.mark.parametrize("family", [packing, covering, general])
def test_a_sweep_with_scouting_and_wide_windows(eager_tree, monkeypatch, family):
    monkeypatch.setattr(tree_tactics, "_SLOW_ZONE_SECONDS", 0.0)
    rows, sides, costs, upper = case = family(7)
    front = pareto.sweep(*build(*case), workers=2)
    assert front.status == "complete" and front.tree_solves > 0
    assert values(front) == front_of(listing(rows, sides, upper), costs)


def test_the_solver_takes_over_where_the_basis_grows_too_large(eager_tree, monkeypatch):
    monkeypatch.setattr(state, "MOST_TIGHT_ROWS", 2)
    rows, sides, costs, upper = case = general(1)
    front = pareto.sweep(*build(*case))
    assert values(front) == front_of(listing(rows, sides, upper), costs)


def test_a_search_cannot_be_resumed_beyond_its_zones(short_turns):
    search = driver.explorer_of(*alone(*covering(0)))
    search.search(np.array([[400.0, 400.0]]), STEPS, STEPS, 0.0, 250)
    with pytest.raises(ValueError, match="beyond"):
        search.resume(np.array([[401.0, 400.0]]), 0.0, 250)


@pytest.mark.parametrize("store_bytes", [64_000_000, 1_500_000], ids=["roomy", "bases left out"])
def test_location_with_a_large_and_sparse_basis(short_turns, monkeypatch, store_bytes):
    monkeypatch.setattr(state, "_STORE_BYTES", store_bytes)
    users, sites, draw = 120, 9, np.random.default_rng(0)
    distances, rents = draw.integers(1, 50, (users, sites)), draw.integers(1, 6, sites)
    model = gp.Model()
    serves, opened = model.addMVar((users, sites), vtype="B"), model.addMVar(sites, vtype="B")
    model.addConstr(serves.sum(axis=1) == 1)
    model.addConstr(serves <= opened[None, :])
    model = read_live(model, {"a": (distances * serves).sum(), "b": rents @ opened})
    search = driver.explorer_of(model, model.costs, np.zeros(1, np.int64))
    choices = [np.array(each) for each in itertools.product((False, True), repeat=sites)][1:]
    every = [(distances[:, each].min(axis=1).sum(), rents[each].sum()) for each in choices]
    assert front_of(exhaust(search, (1.0, 400.0)), model.costs) == non_dominated(every)
    tight = search._root[0][state.TIGHT]
    assert tight > state.WORD if store_bytes > 2_000_000 else tight < 0


def test_cliques_replace_rows_and_keep_every_solution():
    rows, sides, costs, _ = packing(0, width=40)
    rows[0, rows[0].argmax()], rows[1], sides[2] = 2, -rows[1], 2  # these are no packing rows
    grown = with_cliques(read_live(*build(rows, sides, costs)))
    assert len(grown.rows) < len(rows)
    kept = listing(grown.matrix.toarray(), grown.row_upper)
    assert kept.tolist() == listing(rows, sides).tolist()


def test_neighbourhoods_give_only_solutions_that_are_feasible_and_new():
    rows, sides, costs, _ = case = covering(0)
    everything = Point.of(*costs.sum(axis=1), np.ones(rows.shape[1]))
    scout = driver.neighbourhoods_of(*alone(*case), seed=0)
    found = []
    while not found:
        found = scout.search([everything], np.zeros(1), STEPS, 0.02).solutions
    assert (np.array(found) @ rows.T <= sides).all()
    assert len(front_of([*found, everything.dense(13)], costs)) == len(found)


@pytest.mark.parametrize("name", ["2spp101_500A", "2spp101_500C", "2mis200_600B"])
def test_the_published_front_of_set_packing(eager_tree, name):
    numbers = map(int, shared(f"data/packing/{name}.dat").read_text().split())
    height, width = next(numbers), next(numbers)
    gains = np.array(list(itertools.islice(numbers, 2 * width))).reshape(2, width)
    rows = np.zeros((height, width))
    for row in rows:
        row[[j - 1 for j in itertools.islice(numbers, next(numbers))]] = 1
    front = pareto.sweep(*build(rows, np.ones(height), -gains), solver="highs")
    published = -np.loadtxt(shared(f"data/packing/{name}.front.txt"))[:, :2]
    assert front.status == "complete"
    assert values(front) == sorted(map(tuple, published.tolist()))


def test_sweeps_that_wait_for_the_same_compiling_announce_it_once(monkeypatch, caplog):
    driver.load()
    compiler, parts = threading.Lock(), list(range(5))

    def compiling(*_):
        with compiler:
            while parts:
                with event.trigger_event("numba:compile", data={"part": parts.pop()}):
                    time.sleep(0.01)

    monkeypatch.setattr(explorer.Explorer, "search", compiling)
    caplog.set_level(logging.INFO, "pareto")
    sweeps = [threading.Thread(target=driver.load) for _ in range(2)]
    for sweep in sweeps:
        sweep.start()
    for sweep in sweeps:
        sweep.join()
    assert caplog.text.count("Compiling the branch and bound") == 1
