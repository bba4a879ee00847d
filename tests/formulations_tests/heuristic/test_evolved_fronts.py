"""Evolved routing fronts against brute force, and the split against all ways to cut."""

import itertools

import numpy as np
import pytest
from helpers import assert_points, shared
from helpers.routing_cases import refuelling_case, solomon_optimum, solved_case
from helpers.routing_oracle import PAIRS

import formulations
import pareto
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.router import Router
from formulations.network.building import build_fleet, skip_values
from pareto.evolution.options import AIDS, ALGORITHMS


def assert_finds(instance, pair, expected):
    if not expected:
        with pytest.raises(pareto.NoAnswerError):
            pareto.evolve(instance, pair, generations=2, population=8)
        return
    front = pareto.evolve(instance, pair, generations=12, population=16)
    expected = np.array(expected)
    assert all((expected <= point + 1e-6).all(axis=1).any() for point in front["value"].values)
    assert pareto.compare(expected, front)["share"][1] > 0.99


@pytest.mark.parametrize("seed", range(len(PAIRS)))
def test_plain_vehicles(seed):
    assert_finds(*solved_case(seed, 1 + seed % 5))


@pytest.mark.parametrize("seed", range(24))
def test_vehicles_that_refill(seed):
    assert_finds(*refuelling_case(seed))


@pytest.mark.parametrize("seed", range(4))
def test_no_way_to_cut_a_tour_beats_the_split(seed):
    instance = formulations.read_instance("bakery", {"customers": 7, "speeds": 65, "count": 2})
    pair = ("cost", "co2")
    fleet = Fleet(build_fleet(instance, instance.vehicles, pair), skip_values(instance, pair))
    router = Router(fleet, np.zeros(1, int))
    tour, weights = np.random.default_rng(seed).permutation(7) + 1, np.array([0.5, 0.5])
    names, costs = [instance.stops[place].name for place in tour], []
    for count in range(4):
        for cuts in itertools.combinations(range(1, 7), count):
            parts = [names[a:b] for a, b in itertools.pairwise((0, *cuts, 7))]
            for kinds in itertools.product(("van", "truck"), repeat=len(parts)):
                routes = [{"vehicle": k, "stops": p} for k, p in zip(kinds, parts, strict=True)]
                judged = formulations.evaluate(instance, formulations.Plan(routes=routes))
                if not judged.broken:
                    costs.append(weights @ [judged.objectives[name] for name in ("cost", "co2")])
    router.split(router.tariff(weights), tour, optimally=True)
    assert bool(router.violation()) == (not costs)
    assert not costs or weights @ router.values() == pytest.approx(min(costs))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_comes_close_to_the_reference_front(algorithm):
    path = shared("data/prp/UK10_03.txt")
    exact = pareto.sweep(path, settings={"speeds": "55,70,90"})
    front = pareto.evolve(
        path, algorithm=algorithm, generations=15, settings={"speeds": "55,70,90"}
    )
    assert front.method == algorithm
    assert pareto.compare(exact, front)["share"][1] > 0.99


@pytest.mark.parametrize("aid", [*AIDS, "all"])
def test_plans_are_valid_without_each_aid(aid):
    front = pareto.evolve("bakery", "cost,co2", generations=6, population=12, without=[aid])
    instance = formulations.read_instance("bakery")
    for point in front["point"].values[[0, -1]]:
        judged = formulations.evaluate(instance, formulations.plan_of(front, point))
        assert not judged.broken
        assert judged.objectives["co2"] == pytest.approx(front["value"].values[point, 1])
    if aid in ("speeds", "all"):
        assert set(front["speed_kmh"].values[front["route"].values > 0]) == {80}


def test_the_aids_help():
    aided, plain = (pareto.evolve("jandaghi15", generations=5, without=w) for w in ([], ["all"]))
    assert aided["value"].values.min(axis=0).tolist() < plain["value"].values.min(axis=0).tolist()


def test_a_published_optimum_beyond_the_exact_method():
    front = pareto.evolve(shared("data/solomon/C101.txt"), generations=2, population=8)
    assert front["value"].values[0, 0] == pytest.approx(solomon_optimum("C101", 100))


def test_a_large_instance_with_stations_names_those_out_of_reach():
    path = shared("data/emh/large/LargeVAInput_111c_21s.txt")
    with pytest.raises(pareto.NoAnswerError, match="skip_unreachable"):
        pareto.evolve(path, generations=1)
    front = pareto.evolve(path, generations=1, population=4, settings={"skip_unreachable": True})
    assert len(front.left_out.split(", ")) == 2  # Erdoğan and Miller-Hooks serve 109 of the 111


def test_an_instance_beyond_the_memory_is_refused_at_once():
    depot, *customers = ({"name": k, "x_km": k, "y_km": 0} for k in range(3000))
    fleet = {"vehicles": [{"name": "truck", "capacity_kg": 1}], "speeds_kmh": [50, 70]}
    instance = formulations.Instance(format_version=1, depot=depot, customers=customers, **fleet)
    with pytest.raises(pareto.NoAnswerError, match="18,000,000 ways"):
        pareto.evolve(instance)


def test_seeds_in_parallel_repeat_the_single_runs():
    options = {"objectives": "cost,co2", "generations": 3, "population": 8}
    together = pareto.evolve("bakery", seed=4, seeds=3, workers=2, **options)
    assert together["seed"].values.tolist() == [4, 5, 6]
    for seed in (4, 5, 6):
        own = together["seed_value"].sel(seed=seed).dropna("seed_point").values
        assert_points(pareto.evolve("bakery", seed=seed, **options), own)
    assert len({float(together["seed_value"].sel(seed=seed).sum()) for seed in (4, 5, 6)}) > 1
