"""Forward labels, and when one makes another needless.

Besides its objectives, a label has a clock and its tanks' levels. Partial charging needs one more
number: it arrives at TIME with LEVEL, but could have charged longer at its last station, up to TOP,
at the price of that much delay.

All that describes a vehicle which leaves when the depot opens. If it may leave later, at s, then it
is ready at max(TIME, s + BUSY), for any s up to LAST_START. The best s so far is DELAY after the
opening, and the objectives count the time from then. BUSY includes only the charging that cannot be
avoided, which leaves the level BARE. Each further minute of charging at the last station takes a
minute from ROOM, the latest start that the windows since that station allow.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.exact.routes.kernels.states import States
from formulations.network.arrays import Kind
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

FIRST, SECOND, TIME, LEVEL, TOP, OTHER_LEVEL, DELAY = range(7)  # the columns of `Walk.values`
# Further columns, where duties are tracked. LATER stands for the customers that are left for later
# trips. STAGE is 1 once a trip with backhauls has delivered, and 2 once it has collected.
BUSY, LAST_START, BARE, ROOM, LOAD, LATER, STAGE, RELOADS, KM, DRIVEN = range(7, 17)
SITE, OPTION, BEFORE, NEXT, IN_A_ROW = range(5)  # the columns of `Walk.links`
SIZE, QUEUED, PRUNED, MOST, WORK = range(5)  # the slots of `Walk.tally`
LOADED = -1  # the OPTION of a label that is about to begin a trip


def label_width(is_tracked: bool) -> int:
    return DRIVEN + 1 if is_tracked else DELAY + 1


class Walk(NamedTuple):
    values: Floats
    links: NDArray[np.int32]
    tally: Ints
    queue: Ints  # the sets of customers left that have labels, in the order reached
    slot: NDArray[np.int32]  # for each set, its place in the queue, or -1
    lists: NDArray[np.int32]  # [slot, site]: the first of its labels there, linked by NEXT

    @staticmethod
    def with_room(
        labels: int, is_tracked: bool, sets: int = 0, slots: int = 0, sites: int = 0
    ) -> "Walk":
        """Only the labelling of whole sets needs the last three."""
        return Walk(
            values=np.empty((labels, label_width(is_tracked))),
            links=np.empty((labels, IN_A_ROW + 1), np.int32),
            tally=np.zeros(WORK + 1, np.int64),
            queue=np.empty(slots, np.int64),
            slot=np.full(sets, -1, np.int32),
            lists=np.empty((slots, sites), np.int32),
        )


class Rules(NamedTuple):
    vehicle: Kind
    states: States
    weights: Floats
    behind: Floats


@step
def _keeps_up(vehicle: Kind, a: Floats, b: Floats) -> bool:
    """Whether a label is on the same trip as another, and has used up no more of any limit."""
    is_alike = a[LATER] == b[LATER] and a[STAGE] == b[STAGE] and abs(a[LOAD] - b[LOAD]) < 1e-9
    if vehicle.timing.per_early_min[0] + vehicle.timing.per_early_min[1] > 0.0:
        is_alike &= (a[DRIVEN] > 0.0) == (b[DRIVEN] > 0.0)  # a break may serve to pass the time
    if vehicle.duties.shift_min < math.inf and not vehicle.duties.is_free:
        is_alike &= a[DELAY] >= b[DELAY]
    return bool(is_alike and a[RELOADS] <= b[RELOADS] and a[KM] <= b[KM] and a[DRIVEN] <= b[DRIVEN])


@step
def _longer_day(vehicle: Kind, a: Floats, b: Floats, idle: float) -> float:
    """Under a free departure: by how much a label's day may end up longer than another's.

    It can follow the other by leaving that much earlier.
    """
    longer = max(b[LAST_START] - a[LAST_START], a[BUSY] - b[BUSY])
    if not vehicle.supply.partly:
        return float(min(longer, (a[TIME] - a[DELAY]) - (b[TIME] - b[DELAY]) + idle))
    lacking = vehicle.supply.charge_min * (b[BARE] - a[BARE])
    return float(max(longer, a[BUSY] - b[BUSY] + lacking, b[ROOM] - a[ROOM] + lacking))


@step
def margins(
    vehicle: Kind, walk: Walk, one: int, other: int, left: int, last_opening: float
) -> tuple[float, float]:
    """How much worse a label may end on each objective, if it follows any continuation of another.

    Infinite if it cannot follow them all.
    """
    a, b, charge_min = walk.values[one], walk.values[other], vehicle.supply.charge_min
    if not walk.links[one, SITE] and walk.links[one, OPTION] != LOADED:  # both routes have ended
        return a[FIRST] - b[FIRST], a[SECOND] - b[SECOND]
    lead = b[TIME] - a[TIME]
    if lead < 0.0 or a[TOP] < b[TOP] or a[OTHER_LEVEL] < b[OTHER_LEVEL]:
        return math.inf, math.inf
    catching_up = charge_min * (b[LEVEL] - a[LEVEL]) if charge_min else 0.0
    if catching_up > lead or walk.links[one, IN_A_ROW] > walk.links[other, IN_A_ROW]:
        return math.inf, math.inf
    # Being ahead can cost: in paid waiting or charging, and in earliness at each customer left.
    idle = max(last_opening - a[TIME], 0.0)
    paid = min(lead, idle * vehicle.timing.waits + max(catching_up, 0.0))
    is_beside = walk.links[one, SITE] == walk.links[other, SITE]
    if vehicle.duties.is_tracked and not (is_beside and _keeps_up(vehicle, a, b)):
        return math.inf, math.inf
    if vehicle.duties.is_free:
        longer = _longer_day(vehicle, a, b, idle)
        if longer > 1e-10 and vehicle.duties.shift_min < math.inf:
            return math.inf, math.inf
        paid = longer - (a[TIME] - a[DELAY]) + (b[TIME] - b[DELAY])
    early = min(lead + max(-catching_up, 0.0), idle) * (1 if vehicle.timing.waits else left)
    per_min, per_early_min = vehicle.network.per_min, vehicle.timing.per_early_min
    return (
        a[FIRST] + per_min[0] * paid + per_early_min[0] * early - b[FIRST],
        a[SECOND] + per_min[1] * paid + per_early_min[1] * early - b[SECOND],
    )


@step
def _dominates(
    rules: Rules, walk: Walk, one: int, other: int, left: int, last_opening: float
) -> bool:
    first, second = margins(rules.vehicle, walk, one, other, left, last_opening)
    return first <= 0.0 and second <= 0.0


@step
def admit(rules: Rules, walk: Walk, group: int, site: int, left: int, last_opening: float) -> None:
    """Let the label past the end join those with the same customers left, in a site's list."""
    new = walk.tally[SIZE]
    if walk.slot[group] < 0:
        walk.slot[group] = walk.tally[QUEUED]
        walk.queue[walk.tally[QUEUED]] = group
        for each in range(walk.lists.shape[1]):
            walk.lists[walk.slot[group], each] = -1
        walk.tally[QUEUED] += 1
    slot = walk.slot[group]
    old, previous = int(walk.lists[slot, site]), -1
    while old >= 0:
        if _dominates(rules, walk, old, new, left, last_opening):
            return
        if not _dominates(rules, walk, new, old, left, last_opening):
            previous = old
        elif previous < 0:
            walk.lists[slot, site] = walk.links[old, NEXT]
        else:
            walk.links[previous, NEXT] = walk.links[old, NEXT]
        old = int(walk.links[old, NEXT])
    walk.links[new, NEXT], walk.lists[slot, site] = walk.lists[slot, site], new
    walk.tally[SIZE] += 1
