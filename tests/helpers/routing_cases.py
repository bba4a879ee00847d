"""Routing instances for tests of several stages."""

import formulations
from helpers.routing_oracle import PAIRS, brute_force, random_data


def solved_case(seed, size):
    """A random instance, two objectives and their true front."""
    data, pair = random_data(seed, size), PAIRS[seed % len(PAIRS)]
    return formulations.Instance(**data), pair, brute_force(data, pair)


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
