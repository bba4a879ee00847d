"""The annealing's running sums against the evaluator, on days too large for a brute force."""

import random
import threading

import numpy as np
import pytest

import formulations
import pareto
from formulations.heuristic.annealer import Annealer, Task
from formulations.heuristic.fleet import Fleet
from formulations.heuristic.kernels.annealing import BEST_COST
from formulations.network.building import build_fleet, skip_values

PAIR = ("cost", "co2")


def large_day(seed, size=35):
    """Each rule is there or not at random. The fleet has room to spare."""
    draw = random.Random(seed)
    rules = "pallets pickups windows second optional zone depots free shift km breaks reloads open"
    has = {rule for rule in [*rules.split(), "battery", "release"] if draw.random() < 0.35}

    def place(name):
        return {"name": name, "x_km": draw.uniform(-20, 20), "y_km": draw.uniform(-20, 20)}

    customers = []
    for number in range(size):
        stop = place(f"c{number}") | {"demand_kg": draw.randint(20, 250), "service_min": 10}
        opens, now_and_then = draw.randrange(420, 780, 30), draw.random() < 0.3
        extras = {
            "pallets": {"loads": {"pallets": draw.choice([0.5, 1])}},
            "pickups": {"pickup_kg": draw.randint(0, 300)},
            "windows": {"earliest_min": opens, "latest_min": opens + 150},
            "second": {"latest_min": opens + 30, "earliest2_min": opens + 120},
            "optional": {"skip_cost": draw.randint(5, 40)} if now_and_then else {},
            "zone": {"vehicles": ["v1"]} if now_and_then else {},
            "release": {"release_min": opens - 60} if now_and_then else {},
        }
        customers.append(stop | {k: v for r in extras if r in has for k, v in extras[r].items()})
    prices = {"fixed_cost": 30, "cost_per_hour": 24, "cost_per_l": 1.6, "preparation_min": 15}
    extras = {
        "pallets": {"capacities": {"pallets": 5}},
        "free": {"departure": "free"},
        "shift": {"max_shift_h": 5},
        "km": {"max_km": 130},
        "breaks": {"break_after_h": 1.5, "break_min": 30},
        "reloads": {"reloads": 2},
        "open": {"returns": False},
    }
    common = prices | {k: v for r in extras if r in has for k, v in extras[r].items()}
    vehicles = [common | {"name": f"v{k}", "capacity_kg": 1400 - 400 * k} for k in range(2)]
    hours = {"earliest_min": 360, "latest_min": 1140}
    data = {"depot": {"name": "home", "x_km": 0, "y_km": 0} | hours, "speeds_kmh": [45]}
    if "depots" in has:
        data["other_depots"], vehicles[0]["depot"] = [place("yard") | hours], "yard"
    if "battery" in has:
        vehicles[1]["energy"] = {"model": "electric", "battery_kwh": 25, "co2_kg_per_kwh": 0.3}
        data["stations"] = [place(f"s{k}") | {"fuels": ["electricity"]} for k in range(7)]
    return formulations.Instance(format_version=1, customers=customers, vehicles=vehicles, **data)


@pytest.mark.parametrize("seed", range(14))
def test_the_annealed_cost_is_the_evaluators(seed):
    instance = large_day(seed)
    fleet = Fleet(build_fleet(instance, instance.vehicles, PAIR), skip_values(instance, PAIR))
    annealer, tariff = Annealer(fleet, np.zeros(1, int), seed), fleet.tariff(np.array([0.7, 0.3]))
    *_, best = annealer.plans(Task(tariff, 400))
    if any(roads.duties.reloads or roads.supply.refills.any() for roads in fleet.roads):
        # A list of customers does not tell the evaluator where to reload or to charge.
        instance = large_day(seed, size=18)
        front = pareto.evolve(instance, PAIR, generations=1, population=4, without="recombination")
        assert not formulations.evaluate(instance, formulations.plan_of(front, 0)).broken
        return
    routes = [
        {"vehicle": f"v{kind}", "stops": [f"c{k - 1}" for k in np.frombuffer(stops, int)]}
        for kind, stops in best.trips()
        if kind < fleet.kinds
    ]
    judged = formulations.evaluate(instance, formulations.Plan(routes=routes))
    assert not judged.broken
    cost = tariff.weights @ [judged.objectives[name] for name in PAIR]
    assert annealer._record.scores[BEST_COST] == pytest.approx(cost, rel=1e-7)


def test_the_spare_core_works_and_its_thread_ends_with_the_run(monkeypatch):
    threads, plans = set(), Annealer.plans

    def noting(self, task):
        threads.add(threading.current_thread())
        return plans(self, task)

    monkeypatch.setattr(Annealer, "plans", noting)
    pareto.evolve(large_day(3), PAIR, time_limit=0.5, workers=2)
    beside = [thread for thread in threads if thread.name == "pareto-anneal"]
    assert beside
    assert not any(thread.is_alive() for thread in beside)
