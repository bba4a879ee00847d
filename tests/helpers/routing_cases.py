"""Routing instances for tests of several stages."""

from functools import cache

import formulations
from helpers import refuelling_oracle, rows, shared
from helpers.routing_oracle import PAIRS, brute_force, random_data


@cache
def solved_case(seed, size):
    """A random instance, two objectives and their true front."""
    data, pair = random_data(seed, size), PAIRS[seed % len(PAIRS)]
    return formulations.Instance(**data), pair, brute_force(data, pair)


@cache
def refuelling_case(seed):
    """Likewise with tanks, stations and soft windows."""
    data, pair = refuelling_oracle.random_case(seed)
    return formulations.Instance(**data), pair, refuelling_oracle.brute_force(data, pair)


def line(**changes):
    """A charger 40 km down the road, and a shop at 70 km. The battery lasts 80 km."""
    battery = {"model": "electric", "battery_kwh": 80, "kwh_per_km": 1, "charge_kw": 30}
    return {
        "format_version": 1,
        "depot": {"name": "Yard", "x_km": 0, "y_km": 0},
        "customers": [
            {"name": "Shop", "x_km": 70, "y_km": 0, "latest_min": 300},
            {"name": "Kiosk", "x_km": 10, "y_km": 0},
        ],
        "stations": [{"name": "Plug", "x_km": 40, "y_km": 0, "fuels": ["electricity"]}],
        "vehicles": [{"name": "van", "capacity_kg": 1, "energy": battery}],
        "speeds_kmh": [60],
    } | changes


PRPLIB = [(f"UK10_0{number}", speeds) for number in range(1, 7) for speeds in ("90", "55,70,90")]


def prplib_case(name, speeds):
    """A file of PRPLIB, two objectives and their reference front at these speeds."""
    front = [
        (float(row["distance_km"]), float(row["fuel_l"]))
        for row in rows("data/prp/fronts.csv")
        if (row["instance"], row["speeds_kmh"]) == (name, speeds.replace(",", " "))
    ]
    assert front
    return shared(f"data/prp/{name}.txt"), ("distance", "fuel"), front


def solomon_optimum(name, customers):
    [row] = [
        row
        for row in rows("data/solomon/reference.csv")
        if (row["instance"], row["customers"]) == (name, str(customers))
    ]
    return float(row["distance"])
