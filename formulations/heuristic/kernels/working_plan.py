"""The plan that is being worked on, as arrays.

It has a slot for every route that there could be. An empty slot, and a customer that is left out,
have a kind one past the last kind of vehicle. So all moves keep every rule but that of serving all.
"""

from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import Garage, Tariff
from formulations.heuristic.kernels.sequence_costs import absence, skipped
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

CHARGE = 2  # the column of `Layout.values` after the objectives


class Layout(NamedTuple):
    stops: Ints  # [slot, place]
    size: Ints
    kind: Ints
    values: Floats  # both objectives, and the weighted cost with penalties
    slot_of: Ints  # each customer
    place_of: Ints
    used: Ints  # routes of each kind

    @staticmethod
    def with_room(customers: int, kinds: int) -> "Layout":
        slots = customers + 2
        size, kind, slot_of, place_of = np.zeros((4, slots), np.int64)
        stops, used = np.zeros((slots, customers), np.int64), np.zeros(kinds + 1, np.int64)
        return Layout(stops, size, kind, np.zeros((slots, 3)), slot_of, place_of, used)


@step
def clear(layout: Layout) -> None:
    none = len(layout.used) - 1
    for kind in range(none):
        layout.used[kind] = 0
    for slot in range(len(layout.size)):
        layout.size[slot], layout.kind[slot] = 0, none
        layout.values[slot, 0] = layout.values[slot, 1] = layout.values[slot, CHARGE] = 0.0


@step
def put(
    garage: Garage,
    tariff: Tariff,
    layout: Layout,
    slot: int,
    kind: int,
    stops: Ints,
    first: float,
    second: float,
) -> None:
    layout.used[layout.kind[slot]] -= 1
    layout.used[kind] += 1
    layout.kind[slot], layout.size[slot] = kind, len(stops)
    for place in range(len(stops)):
        stop = layout.stops[slot, place] = stops[place]
        layout.slot_of[stop], layout.place_of[stop] = slot, place
    charge = tariff.weights[0] * first + tariff.weights[1] * second
    if kind < len(garage.counts):
        charge -= tariff.penalty * garage.must_drive[kind]
    elif len(stops):
        charge = absence(garage, tariff, stops[0])
        first, second = skipped(garage, stops)
    layout.values[slot, 0], layout.values[slot, 1], layout.values[slot, CHARGE] = (
        first,
        second,
        charge,
    )


@step
def empty_slot(layout: Layout) -> int:
    slot = 0
    while layout.size[slot]:
        slot += 1
    return slot


@kernel
def gather(layout: Layout, tour: Ints, ends: Ints, kinds: Ints) -> int:
    """Write the routes one after another. Returns their number."""
    routes = at = 0
    for slot in range(len(layout.size)):
        size = layout.size[slot]
        for place in range(size):
            tour[at + place] = layout.stops[slot, place]
        if size:
            at += size
            ends[routes], kinds[routes] = at, layout.kind[slot]
            routes += 1
    return routes
