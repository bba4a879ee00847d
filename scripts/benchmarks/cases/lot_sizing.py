"""Capacitated lot sizing of several items, with set-up times: cost in EUR against CO2 in kg.

Each item can be made on an old line, which is cheap, or on a new one, which is clean.
"""

import numpy as np

from benchmarks.cases.model import Model, Terms

# Factors on the cost of a unit, on its CO2, and on the mean hours that demand needs
_LINES = ((1.0, 1.0, 1.15), (1.2, 0.55, 0.9))


def lot_sizing(items: int, periods: int = 12, seed: int = 1) -> Model:
    random, model = np.random.default_rng(seed), Model()
    season = 1 + 0.25 * np.sin(2 * np.pi * (np.arange(periods) / periods - 0.25))
    mean = random.uniform(4000, 20_000, items)
    demand = (mean[:, None] * season * random.uniform(0.5, 1.5, (items, periods))).round()
    unit_hours = random.uniform(0.004, 0.008, items).round(4)
    setup_hours = random.uniform(3, 10, items).round(1)
    needed = unit_hours @ demand.mean(axis=1) + setup_hours.sum()
    capacity = [round(share * needed) for _, _, share in _LINES]
    busy: dict[tuple[int, int], Terms] = {}

    for item in range(items):
        price, co2 = random.uniform(20, 60), random.uniform(4, 14)
        holding, storing = 0.02 * price, co2 * random.uniform(0.01, 0.06)
        setup = holding * mean[item] * random.uniform(1.5, 3.5) ** 2 / 2
        setup_co2 = co2 * mean[item] * random.uniform(0.03, 0.15)
        stock = model.continuous(f"stock_{item}", periods)
        made = model.continuous(f"made_{item}", len(_LINES), periods)
        set_up = model.binaries(f"set_up_{item}", len(_LINES), periods)
        for (line, t), lot in made.items():
            dearer, dirtier, _ = _LINES[line]
            model.charge(lot, round(dearer * price, 2), round(dirtier * co2, 2))
            model.charge(set_up[line, t], round(setup), round(setup_co2))
            fits = (capacity[line] - setup_hours[item]) / unit_hours[item]
            most = min(demand[item, t:].sum(), np.floor(fits))
            model.add(f"lot_{item}_{line}_{t}", [(1, lot), (-most, set_up[line, t])], "<=", 0)
            hours = [(unit_hours[item], lot), (setup_hours[item], set_up[line, t])]
            busy.setdefault((line, t), []).extend(hours)
        for t in range(periods):
            model.charge(stock[t,], round(holding, 2), round(storing, 3))
            flow: Terms = [(1, made[line, t]) for line in range(len(_LINES))]
            flow += [(-1, stock[t,]), (1, stock[t - 1,])] if t else [(-1, stock[t,])]
            model.add(f"balance_{item}_{t}", flow, "=", demand[item, t])

    for (line, t), terms in busy.items():
        model.add(f"capacity_{line}_{t}", terms, "<=", capacity[line])
    return model
