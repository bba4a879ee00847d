"""The valid inequalities of Bruglieri, Mancini and Pisacane, for a fixed consumption from one tank.

Their first, that a leg beyond the range needs a station, is met by giving such a leg no variable.
"""

from collections import defaultdict

import gurobipy as gp
import numpy as np

from formulations.compact.passages import Choice, along
from formulations.network.arrays import SLACK, Roads


def tighten(
    model: gp.Model,
    roads: Roads,
    choices: list[Choice],
    levels: dict[tuple[int, int], gp.Var],
    time_may_help: bool,
) -> None:
    supply, network, size = roads.supply, roads.network, float(roads.supply.size[0])
    if roads.vehicle.energy.model != "alternative":
        return
    leaving = defaultdict(list)
    for choice in choices:
        if len(choice.legs) == 1:
            leaving[choice.start].append(choice)

    # Two legs in a row without a refill, if the fuel or the time then cannot get the vehicle on.
    onward = np.where(roads.offered, supply.use, np.inf).min(axis=(1, 2))
    for first in (choice for start in leaving for choice in leaving[start] if choice.end):
        [leg] = first.legs
        time_left = network.earliest_min[first.start] + network.minutes[leg]
        barred = [
            then.drives
            for then in leaving.get(first.end, [])
            if supply.use[leg] + supply.use[then.legs[0]] + (then.end and onward[then.end])
            > size + SLACK
            or time_left + network.minutes[then.legs[0]] > network.latest_min[then.end]
        ]
        if barred:
            model.addConstr(first.drives + gp.quicksum(barred) <= 1, "too_far" + first.label)

    # No refill on the way home with enough fuel to drive straight there, if that is no worse.
    for choice in () if time_may_help else choices:
        straight = [each.legs[0] for each in leaving.get(choice.start, []) if each.end == 0]
        if choice.end == 0 and len(choice.legs) > 1 and straight:
            home = straight[0]
            is_no_worse = network.minutes[home] <= along(network.minutes, choice.legs)
            if is_no_worse and (network.base[home] <= along(network.base, choice.legs)).all():
                most = supply.use[home] + size * (1 - choice.drives)
                model.addConstr(levels[choice.start, 0] <= most, "no_idle_refill" + choice.label)
