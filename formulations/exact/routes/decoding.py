"""From the legs that forward labelling wrote to a route."""

import numpy as np

from formulations.exact.routes.kernels.forward_steps import BREAKS_FIRST, BREAKS_ON_ARRIVAL, OPTIONS
from formulations.model.plan import Route
from formulations.network.arrays import COLLECTED, DELIVERED, Break, Roads


def decode(roads: Roads, code: bytes) -> Route:
    rows = np.frombuffer(code).reshape(-1, 4)[::-1]
    ends, picks = rows[:, :2].T.astype(int).tolist()
    legs = list(zip([0, *ends[:-1]], ends, (pick % OPTIONS for pick in picks), strict=True))
    chosen = [pick // OPTIONS for pick in picks]
    breaks: list[Break] = [
        "before" if this & BREAKS_ON_ARRIVAL else "after" if following & BREAKS_FIRST else ""
        for this, following in zip(chosen, [*chosen[1:], 0], strict=True)
    ]
    charges = _charges(roads, legs, rows[:, 2].tolist()) if roads.supply.partly else []
    return roads.route(legs, charges, float(rows[-1, 3]), breaks)


def _loads(roads: Roads, ends: list[int]) -> list[float]:
    """The kg on board on the way to each site."""
    table, loads = roads.duties.loads, []
    reload = len(table) + roads.supply.stations
    for trip in np.split(ends, np.flatnonzero(np.equal(ends, reload)) + 1):
        handled = table[np.where(trip < len(table), trip, 0)]
        change = handled[:, COLLECTED] - handled[:, DELIVERED]
        loads += (handled[:, DELIVERED].sum() + change.cumsum() - change).tolist()
    return loads


def _charges(roads: Roads, legs: list[tuple[int, int, int]], levels: list[float]) -> list[float]:
    """What to charge at the end of each leg: the least that the labels had time for."""
    supply, loads = roads.supply, _loads(roads, [end for _, end, _ in legs])
    uses, targets, needed = [], [], 0.0
    for leg, level, load in zip(legs[::-1], levels[::-1], loads[::-1], strict=True):
        is_station = supply.refills[leg[1], 0]
        targets.append(needed if is_station else -np.inf)
        uses.append(supply.use[leg] + supply.use_per_kg[leg] * load)
        needed = (min(needed, level) if is_station else needed) + uses[-1]
    charges, level = [], supply.size[0]
    for use, target in zip(uses[::-1], targets[::-1], strict=True):
        charges.append(float(max(target - (level - use), 0.0)))
        level += charges[-1] - use
    return charges
