"""A relaxation under one pair of weights, with the options of each arc merged into one."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.exact.pricing.relaxation import Relaxation
from pareto.arrays import Flags, Floats, Ints

_MOST_PRICES = 4


@dataclass(frozen=True, eq=False)
class Arcs:
    """No option of an arc costs less than `cost` plus the price of the minutes that it saves."""

    relaxation: Relaxation
    weights: Floats
    carriage: Floats  # for each stop: the part of the cost of an arc to it that is for its goods
    places: Ints
    cost: Floats
    rate: Floats  # for each kg on board
    spare: Floats  # [arc, price]: the minutes that faster options save
    minute_prices: Floats
    per_min: float  # of waiting, less what driving more slowly meanwhile could save

    def only(self, kept: Ints | Flags) -> "Arcs":
        parts = {name: getattr(self, name)[kept] for name in ("places", "cost", "rate", "spare")}
        return replace(self, **parts)

    @property
    def ends(self) -> tuple[Ints, Ints]:
        return self.relaxation.tail[self.places], self.relaxation.head[self.places]


def weighed(relaxation: Relaxation, weights: Floats) -> Arcs:
    """The least that carrying a customer's goods can cost is moved from the rates to the costs.

    Routes cost what they did, but labels differ less in what they have yet to pay.
    """
    network, tail, head = relaxation.roads.network, relaxation.tail, relaxation.head
    minutes, places = relaxation.minutes, np.arange(len(tail))
    is_offered = np.isfinite(minutes)
    rates = np.where(is_offered, relaxation.per_kg @ weights, np.inf)
    rate = rates.min(axis=1, initial=np.inf)
    dearer = np.where(is_offered, rates - rate[:, None], 0.0) * network.demand_kg[head, None]
    costs = np.where(is_offered, relaxation.base @ weights + dearer, np.inf)
    cheapest = costs.argmin(axis=1)
    cost, slower = costs[places, cheapest], minutes - minutes[places, cheapest, None]
    is_slower = is_offered & (slower > 1e-9)
    idling = (costs - cost[:, None])[is_slower] / slower[is_slower]
    reach = from_depot(tail, head, rate, relaxation.stops)
    reach[np.isinf(reach)] = 0.0
    return Arcs(
        relaxation,
        weights,
        reach * network.demand_kg,
        places,
        cost + (reach * network.demand_kg)[head],
        np.maximum(rate + reach[tail] - reach[head], 0.0) * (head > 0),
        *_spare_minutes(minutes, costs, cheapest),
        float(idling.min(initial=network.per_min @ weights)),
    )


def _spare_minutes(minutes: Floats, costs: Floats, cheapest: Ints) -> tuple[Floats, Floats]:
    """Each step to the next faster option sells its minutes at the nearest price below its own.

    An option counts at the cost of the cheapest that is at least as fast.
    """
    is_step = np.arange(minutes.shape[1] - 1) < cheapest[:, None]
    arcs, steps = np.nonzero(is_step)
    rising = np.minimum.accumulate(costs, axis=1)
    saved = minutes[arcs, steps + 1] - minutes[arcs, steps]
    arcs, steps, saved = arcs[saved > 0], steps[saved > 0], saved[saved > 0]
    slopes = (rising[arcs, steps] - rising[arcs, steps + 1]) / saved
    ordered = np.sort(slopes)
    prices = ordered[np.diff(ordered, prepend=-np.inf) > 1e-6 * ordered]
    if len(prices) > _MOST_PRICES:
        prices = np.unique(ordered[np.arange(_MOST_PRICES) * len(ordered) // _MOST_PRICES])
    spare = np.zeros((len(minutes), len(prices)))
    np.add.at(spare, (arcs, np.searchsorted(prices, slopes, side="right") - 1), saved)
    return spare, prices


def from_depot(tail: Ints, head: Ints, cost: Floats, stops: int) -> Floats:
    """The cost of the cheapest way to each stop."""
    reach = np.where(np.arange(stops) > 0, np.inf, 0.0)
    for _ in range(stops):
        before = reach.copy()
        np.minimum.at(reach, head, before[tail] + cost)
        if (reach == before).all():
            break
    return reach
