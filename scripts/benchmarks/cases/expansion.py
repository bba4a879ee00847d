"""Capacity expansion with hourly dispatch: an LP of a year's cost in EUR against its CO2 in t."""

import numpy as np

from benchmarks.cases import weather
from benchmarks.cases.model import Model, Terms

_PEAK_MW = 60_000
_LOST_LOAD_EUR_PER_MWH = 5000

# EUR per MW and year, EUR per MWh, t per MWh, the most MW that can be built
_PLANTS = {
    "lignite": (135_000, 17, 1.08, 20_000),
    "coal": (120_000, 31, 0.82, 40_000),
    "gas_combined": (85_000, 58, 0.36, 80_000),
    "gas_open": (47_000, 88, 0.53, 80_000),
    "biomass": (290_000, 75, 0.04, 7000),
    "nuclear": (610_000, 12, 0.0, 10_000),
    "onshore": (135_000, 1.4, 0.0, 160_000),
    "offshore": (245_000, 2.1, 0.0, 60_000),
    "solar": (56_000, 0.1, 0.0, 250_000),
}

# EUR per MW and year, EUR per MWh of room and year, efficiency in and out, the most MWh
_STORES = {
    "battery": (22_000, 15_500, 0.95, 0.95, 400_000),
    "hydrogen": (165_000, 160, 0.68, 0.52, 20_000_000),
}


def expansion(hours: int, seed: int = 1) -> Model:
    random, model = np.random.default_rng(seed), Model()
    load = (_PEAK_MW * weather.demand(random, hours)).round(1)
    available = {
        "onshore": weather.wind(random, hours, 6.8),
        "offshore": weather.wind(random, hours, 8.8),
        "solar": weather.sun(random, hours),
    }
    weight = 8760 / hours
    supply: list[Terms] = [[] for _ in range(hours)]

    for plant, (capital, running, co2, most) in _PLANTS.items():
        built = model.continuous(f"built_{plant}", upper=most)[()]
        model.charge(built, capital)
        share = available.get(plant, np.full(hours, 0.92))
        for (t,), output in model.continuous(f"output_{plant}", hours).items():
            model.charge(output, weight * running, weight * co2)
            model.add(f"available_{plant}_{t}", [(1, output), (-share[t], built)], "<=", 0)
            supply[t].append((1, output))

    for store, (per_mw, per_mwh, inward, outward, most) in _STORES.items():
        power = model.continuous(f"power_{store}")[()]
        room = model.continuous(f"room_{store}", upper=most)[()]
        model.charge(power, per_mw)
        model.charge(room, per_mwh)
        charge, discharge, level = (
            model.continuous(f"{name}_{store}", hours) for name in ("charge", "discharge", "level")
        )
        for t in range(hours):
            for variable, size in (charge[t,], power), (discharge[t,], power), (level[t,], room):
                model.add(f"most_{variable}", [(1, variable), (-1, size)], "<=", 0)
            flows = [(-inward, charge[t,]), (1 / outward, discharge[t,])]
            change: Terms = [(1, level[t,]), (-1, level[(t - 1) % hours,])]
            model.add(f"state_{store}_{t}", change + flows, "=", 0)
            supply[t] += [(1, discharge[t,]), (-1, charge[t,])]

    for (t,), shed in model.continuous("shed", hours).items():
        model.charge(shed, weight * _LOST_LOAD_EUR_PER_MWH)
        model.add(f"balance_{t}", [*supply[t], (1, shed)], "=", load[t])
    return model
