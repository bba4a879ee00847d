"""Finished forward labels, written out as routes."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from formulations.exact.routes.kernels.forward_labels import (
    BARE,
    BEFORE,
    BUSY,
    DELAY,
    FIRST,
    LEVEL,
    LOADED,
    NEXT,
    OPTION,
    SECOND,
    SITE,
    TIME,
    Walk,
)
from formulations.network.arrays import Kind
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import step

LEGS, ROUTES, LABELS = range(3)  # the slots of `Output.tally`


class Output(NamedTuple):
    """Whole routes. Each leg is its destination, its OPTION, the level on arrival, and DELAY."""

    tally: Ints
    sets: Ints
    values: Floats
    ends: Ints  # one past each route's last row in `legs`, which runs backwards
    legs: Floats

    @staticmethod
    def with_room(legs: int) -> "Output":
        sets, ends = np.empty((2, legs), np.int64)
        return Output(np.zeros(3, np.int64), sets, np.empty((legs, 2)), ends, np.empty((legs, 4)))

    def codes(self) -> list[bytes]:
        """Each route in the form that `decode` takes."""
        ends = self.ends[: self.tally[ROUTES]].tolist()
        return [self.legs[begin:end].tobytes() for begin, end in pairwise([0, *ends])]


@step
def _level(vehicle: Kind, label: Floats, delay: float) -> float:
    """A later departure leaves less waiting to spend on charging."""
    if not (vehicle.duties.is_free and vehicle.supply.partly):
        return float(label[LEVEL])
    spare = max(label[TIME] - vehicle.timing.opens[0] - delay - label[BUSY], 0.0)
    return float(min(label[LEVEL], label[BARE] + spare / vehicle.supply.charge_min))


@step
def write_routes(vehicle: Kind, walk: Walk, last: int, output: Output, whole: int) -> bool:
    """Write the routes of a list of labels at the depot. Returns False if they do not fit."""
    routes, legs = output.tally[ROUTES], output.tally[LEGS]
    while last >= 0:
        label, delay = last, walk.values[last, DELAY]
        while label:
            if legs == len(output.legs) or routes == len(output.sets):
                return False
            row = output.legs[legs]
            row[0], row[1] = walk.links[label, SITE], walk.links[label, OPTION]
            row[2], row[3] = _level(vehicle, walk.values[label], delay), delay
            legs, label = legs + (row[1] != LOADED), int(walk.links[label, BEFORE])
        output.sets[routes], output.ends[routes] = whole, legs
        output.values[routes, 0], output.values[routes, 1] = (
            walk.values[last, FIRST],
            walk.values[last, SECOND],
        )
        routes, last = routes + 1, int(walk.links[last, NEXT])
    output.tally[ROUTES], output.tally[LEGS] = routes, legs
    return True
