"""From the legs that forward labelling wrote to a route."""

import numpy as np

from formulations.model.plan import Route
from formulations.network.arrays import Roads


def decode(roads: Roads, code: bytes) -> Route:
    rows = np.frombuffer(code).reshape(-1, 4)[::-1]
    ends, options = rows[:, :2].T.astype(int).tolist()
    legs = list(zip([0, *ends[:-1]], ends, options, strict=True))
    charges = _charges(roads, legs, rows[:, 2].tolist()) if roads.supply.partly else []
    return roads.route(legs, charges, float(rows[-1, 3]))


def _charges(roads: Roads, legs: list[tuple[int, int, int]], levels: list[float]) -> list[float]:
    """What to charge at the end of each leg: the least that the labels had time for."""
    supply, instance = roads.supply, roads.instance
    uses, targets, load, needed = [], [], 0.0, 0.0
    for leg, level in zip(legs[::-1], levels[::-1], strict=True):
        load += instance.demand_kg(leg[1])
        is_station = leg[1] >= len(instance.stops)
        targets.append(needed if is_station else -np.inf)
        uses.append(supply.use[leg] + supply.use_per_kg[leg] * load)
        needed = (min(needed, level) if is_station else needed) + uses[-1]
    charges, level = [], supply.size[0]
    for use, target in zip(uses[::-1], targets[::-1], strict=True):
        charges.append(float(max(target - (level - use), 0.0)))
        level += charges[-1] - use
    return charges
