"""Capacitated plant location with shared customers: a year's cost in EUR against its CO2 in t."""

import numpy as np

from benchmarks.cases.model import Model, Terms, ones

_EUR_PER_TONNE_KM = 0.11
_CO2_PER_TONNE_KM = 0.000_085


def plant_location(sites: int, customers: int, seed: int = 1) -> Model:
    random, model = np.random.default_rng(seed), Model()
    plants, towns = random.uniform(0, 1200, (sites, 2)), random.uniform(0, 1200, (customers, 2))
    road_km = 1.3 * np.linalg.norm(plants[:, None] - towns, axis=2)
    tonnes = random.lognormal(10.8, 0.7, customers).round(-2)
    capacity = (3 * tonnes.sum() / sites * random.uniform(0.5, 1.5, sites)).round(-3)
    cleanness = random.uniform(0, 1, sites)
    fixed = (
        24_000 * capacity**0.5 * (1 + 0.5 * cleanness) * random.uniform(0.8, 1.2, sites)
    ).round(-3)
    making = 55 + 25 * cleanness + random.uniform(0, 10, sites)
    emitting = 0.2 - 0.13 * cleanness + random.uniform(0, 0.04, sites)

    opened, share = model.binaries("opened", sites), model.continuous("share", sites, customers)
    for site in range(sites):
        model.charge(opened[site,], fixed[site], round(0.02 * capacity[site]))
        load: Terms = [(tonnes[town], share[site, town]) for town in range(customers)]
        model.add(f"capacity_{site}", [*load, (-capacity[site], opened[site,])], "<=", 0)
    for (site, town), name in share.items():
        cost = tonnes[town] * (making[site] + _EUR_PER_TONNE_KM * road_km[site, town])
        co2 = tonnes[town] * (emitting[site] + _CO2_PER_TONNE_KM * road_km[site, town])
        model.charge(name, round(cost), round(co2, 1))
        model.add(f"open_{site}_{town}", [(1, name), (-1, opened[site,])], "<=", 0)
    for town in range(customers):
        model.add(f"served_{town}", ones(share[site, town] for site in range(sites)), "=", 1)
    return model
