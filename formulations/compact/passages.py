"""The ways from one stop to the next: straight there, or by way of stations.

Putting the stations on the arcs needs no copies of them (Bruglieri, Mancini and Pisacane).
"""

from dataclasses import dataclass, field
from typing import Any

import gurobipy as gp
import numpy as np

from formulations.network.arrays import SLACK, Roads
from pareto.errors import NoAnswerError

Legs = tuple[tuple[int, int, int], ...]  # each leg's two sites and its option
_MOST = 20_000  # between two stops


@dataclass
class Choice:
    """A passage of one kind of vehicle, and the variables that say whether and how it is driven."""

    roads: Roads
    start: int
    end: int
    legs: Legs
    drives: gp.Var
    label: str
    charges: list[gp.Var | None] = field(default_factory=list)  # at the end of each leg
    delay: gp.Var | None = None  # of the departure from the depot


def along(table: np.ndarray, legs: Legs) -> Any:
    """The sum of a [from, to, option] table over some legs."""
    return sum(table[leg] for leg in legs)


def passages(roads: Roads, start: int, end: int) -> list[Legs]:
    options, stops = roads.network.options, len(roads.instance.stops)
    if np.isinf(roads.network.fastest_min[start, end]):
        return []
    found: list[Legs] = []
    begun: list[Legs] = [()]
    for turn in range(roads.supply.in_a_row + 1):
        ends = [(legs, legs[-1][1] if legs else start) for legs in begun]
        found += [(*legs, (at, end, k)) for legs, at in ends for k in range(options[at, end])]
        stations = range(stops, len(options) if turn < roads.supply.in_a_row else 0)
        begun = [
            (*legs, (at, s, k))
            for legs, at in ends
            for s in stations
            for k in range(options[at, s])
        ]
        if len(begun) > _MOST:
            raise NoAnswerError(
                "The compact model has too many ways through the stations. "
                "Try --set stations_in_a_row=1, or fewer speeds."
            )
    one_tank = len(roads.vehicle.tanks) == 1 and not roads.timing.per_early_min.any()
    return _efficient(roads, found) if one_tank else found


def _efficient(roads: Roads, found: list[Legs]) -> list[Legs]:
    """The paper's dominance rules, for any objectives and loads.

    A way through stations is needless if another needs no more fuel to reach its first, between two
    or from its last, takes no longer, refuelling included, and costs no more.
    """
    network, supply, capacity = roads.network, roads.supply, roads.network.capacity_kg

    def measures(legs: Legs) -> list[float]:
        row = [along(network.minutes, legs)]
        row += [sum(roads.duties.km[leg[:2]] for leg in legs)] if roads.vehicle.max_km else []
        for load in (0, capacity):
            uses = [supply.use[leg] + supply.use_per_kg[leg] * load for leg in legs]
            inner = max(uses[1:-1], default=0.0) if supply.use_per_kg.any() else 0.0
            row += [uses[0], uses[-1], inner, sum(uses) * bool(supply.charge_min)]
            row += list(along(network.base, legs) + along(network.per_kg, legs) * load)
        return row

    kept: list[tuple[Legs, np.ndarray]] = []
    for legs in (legs for legs in found if len(legs) > 1):
        new = np.array(measures(legs))
        if not any((old <= new + SLACK / 1000).all() for _, old in kept):
            kept = [*((other, old) for other, old in kept if not (new <= old).all()), (legs, new)]
    return [*(legs for legs in found if len(legs) == 1), *(legs for legs, _ in kept)]
