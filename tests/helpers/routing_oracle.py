"""Random routing instances, and a brute force that has its own physics."""

import itertools
import random

import pytest

import formulations
import pareto
from helpers import assert_points, values

OBJECTIVES = ("distance", "fuel", "co2", "cost", "vehicles", "duration", "speed_deviation")
PAIRS = list(itertools.permutations(OBJECTIVES, 2))
MEET = {
    "3.5-7.5": lambda v: (110 + 0.000375 * v**3 + 8702 / v, 1.27 - 0.00235 * v - 1.33 / v),
    "7.5-16": lambda v: (
        871 - 16 * v + 0.143 * v**2 + 32031 / v**2,
        1.26 - 2.03e-7 * v**3 - 1.14 / v,
    ),
    "16-32": lambda v: (765 - 7.04 * v + 0.000632 * v**3 + 8334 / v, 1.27 - 0.483 / v),
    "32-40": lambda v: (1576 - 17.6 * v + 0.00117 * v**3 + 36067 / v**2, 1.43 - 0.916 / v),
}


def random_data(seed, size=4):
    """Asymmetric distances that break the triangle inequality, with windows that force waiting."""
    draw = random.Random(seed)
    places = range(size + 1)
    km = [[0 if draw.random() < 0.04 else draw.randint(3, 70) for _ in places] for _ in places]
    customers = []
    for place in places[1:]:
        opens = draw.choice([0, 0, draw.randint(20, 150)])
        customers.append(
            {
                "name": f"c{place}",
                "demand_kg": draw.choice([0, 300, 500, 800, 1200]),
                "earliest_min": opens,
                "latest_min": draw.choice([None, opens + draw.randint(50, 200)]),
                "service_min": draw.choice([0, 10, 25]),
            }
        )
    vehicles = []
    for kind in range(draw.randint(1, 3)):
        count = draw.choice([None, None, 1, 2])
        meet = {"model": "meet", "weight_class_t": draw.choice(list(MEET))}
        cmem = {"model": "cmem", "curb_kg": draw.randint(2000, 9000)}
        vehicles.append(
            {
                "name": f"v{kind}",
                "capacity_kg": draw.choice([1200, 2000, 4000]),
                "count": count,
                "use_all": bool(count) and draw.random() < 0.3,
                "energy": draw.choice([meet, cmem]) | {"co2_kg_per_l": draw.choice([2.3, 2.6])},
                "optimum_speed_kmh": draw.choice([52, 66]),
                "fixed_cost": draw.choice([0, 40]),
                "cost_per_km": draw.choice([0, 0.3]),
                "cost_per_hour": draw.choice([10, 30]),
                "cost_per_l": 1.5,
            }
        )
    depot = {"name": "home", "earliest_min": draw.choice([0, 15])}
    data = {
        "format_version": 1,
        "depot": depot | {"latest_min": draw.choice([None, 260, 400])},
        "customers": customers,
        "vehicles": vehicles,
        "distance_km": km,
    }
    if draw.random() < 0.3:
        return data | {"travel_time_min": [[(d + 1) * draw.uniform(0.7, 2) for d in r] for r in km]}
    return data | {"speeds_kmh": draw.choice([[60], [55, 85], [45, 70]])}


def diesel_litres(vehicle, km, kmh, load):
    energy = vehicle["energy"]
    if energy["model"] == "meet":
        empty, factor = MEET[energy["weight_class_t"]](kmh)
        grams = km * empty * (1 + (factor - 1) * load / vehicle["capacity_kg"])
        return grams / 1000 / energy["co2_kg_per_l"]
    v = kmh / 3.6
    force = 0.5 * 0.7 * 1.2041 * 3.912 * v**2 + (energy["curb_kg"] + load) * 9.81 * 0.01
    return (0.2 * 33 * 5 + force * v / 1000 / (0.4 * 0.9)) * (1000 * km / v) / (44 * 737)


def _drive(data, vehicle, order, speeds):
    stops = [data["depot"], *data["customers"]]
    clock, load = stops[0]["earliest_min"], sum(stops[k]["demand_kg"] for k in order)
    if load > vehicle["capacity_kg"]:
        return None
    distance = fuel = deviation = 0
    for start, end, speed in zip((0, *order), (*order, 0), speeds, strict=True):
        km, stop = data["distance_km"][start][end], stops[end]
        minutes = 60 * km / speed if speed else data["travel_time_min"][start][end]
        clock += minutes
        if stop["latest_min"] is not None and clock > stop["latest_min"] + 1e-9:
            return None
        if km:
            distance += km
            fuel += diesel_litres(vehicle, km, 60 * km / minutes, load)
            deviation += abs(60 * km / minutes / vehicle["optimum_speed_kmh"] - 1)
        clock = max(clock, stop["earliest_min"]) + stop.get("service_min", 0)
        load -= stop.get("demand_kg", 0)
    hours = (clock - stops[0]["earliest_min"]) / 60
    cost = vehicle["fixed_cost"] + vehicle["cost_per_km"] * distance
    cost += vehicle["cost_per_l"] * fuel + vehicle["cost_per_hour"] * hours
    totals = (distance, fuel, fuel * vehicle["energy"]["co2_kg_per_l"], cost, 1, hours, deviation)
    return dict(zip(OBJECTIVES, totals, strict=True))


def front_of(points):
    kept = []
    for point in sorted(points, key=lambda p: (round(p[0], 7), p[1])):
        if not kept or point[1] < kept[-1][1] - 1e-7:
            kept.append(point)
    return kept


def _splits(items):
    if not items:
        yield []
        return
    for size in range(len(items)):
        for others in itertools.combinations(items[1:], size):
            for rest in _splits([item for item in items[1:] if item not in others]):
                yield [(items[0], *others), *rest]


def brute_force(data, pair):
    """Every order and speed, for every vehicle and part."""
    levels = data.get("speeds_kmh", [None])

    def routes(vehicle, part):
        trips = (
            _drive(data, vehicle, order, speeds)
            for order in itertools.permutations(part)
            # What is too late at the top speed is too late at any.
            if _drive(data, vehicle, order, [max(levels)] * (len(part) + 1))
            for speeds in itertools.product(levels, repeat=len(part) + 1)
        )
        return front_of([(trip[pair[0]], trip[pair[1]]) for trip in trips if trip])

    return best_plans(data, routes)


def best_plans(data, routes):
    """Every split of the customers, with every vehicle on each part."""
    everyone, vehicles = list(range(1, len(data["customers"]) + 1)), data["vehicles"]
    best = {
        (part, kind): routes(vehicle, part)
        for size, (kind, vehicle) in itertools.product(everyone, enumerate(vehicles))
        for part in itertools.combinations(everyone, size)
    }
    points = []
    for parts in _splits(everyone):
        for kinds in itertools.product(range(len(vehicles)), repeat=len(parts)):
            spare = [(v["count"] - kinds.count(k), v) for k, v in enumerate(vehicles) if v["count"]]
            if all(left == 0 or (left > 0 and not vehicle["use_all"]) for left, vehicle in spare):
                sums = [(0, 0)]
                for key in zip(parts, kinds, strict=True):
                    sums = front_of([(a + c, b + d) for a, b in sums for c, d in best[key]])
                points += sums
    return front_of(points)


def assert_agrees(instance, pair, expected, **options):
    if not expected:
        with pytest.raises(pareto.NoAnswerError, match=r"customer|fleet"):
            pareto.sweep(instance, pair, **options)
        return
    front = pareto.sweep(instance, pair, **options)
    assert_points(front, expected, 1e-5)
    assert front.status == ("supported" if options.get("method") == "weighted" else "complete")
    for point, value in enumerate(values(front)):
        evaluation = formulations.evaluate(instance, formulations.plan_of(front, point))
        assert not evaluation.broken
        assert value == pytest.approx([evaluation.objectives[name] for name in pair])
