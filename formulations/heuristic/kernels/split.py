"""Cutting a giant tour into routes (Prins, 2004), and giving each a vehicle."""

import math
from typing import NamedTuple

import numpy as np

from formulations.heuristic.kernels.garage import Garage, Tariff
from formulations.heuristic.kernels.sequence_costs import Memory, absence, bound, price
from formulations.heuristic.kernels.working_plan import Layout, clear, put
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

_TOTAL = 2  # the column of `Cuts.values` after the objectives of the last route
_BEGIN, _BEFORE, _KIND, _MIX, _USED = range(5)  # and those of `Cuts.links`; one _USED for each kind


class Cuts(NamedTuple):
    """For each place in the tour, the best ways to get there, each with another mix of vehicles."""

    values: Floats
    links: Ints
    size: Ints

    @staticmethod
    def with_room(customers: int, kinds: int, width: int) -> "Cuts":
        links = np.zeros((customers + 1, width, _USED + kinds + 1), np.int64)
        return Cuts(np.zeros((customers + 1, width, 3)), links, np.zeros(customers + 1, np.int64))


@step
def _seat(cuts: Cuts, end: int, mix: int, width: int) -> tuple[int, float]:
    """The label that a newcomer with this mix would displace, and the total that it must beat."""
    worst = 0
    for label in range(cuts.size[end]):
        if cuts.links[end, label, _MIX] == mix:
            return label, cuts.values[end, label, _TOTAL]
        if cuts.values[end, label, _TOTAL] > cuts.values[end, worst, _TOTAL]:
            worst = label
    if cuts.size[end] < width:
        return cuts.size[end], math.inf
    return worst, cuts.values[end, worst, _TOTAL]


@step
def _try_route(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    cuts: Cuts,
    tour: Ints,
    begin: int,
    end: int,
    kind: int,
    least: float,
    width: int,
) -> None:
    is_vehicle = kind < len(garage.counts)
    is_counted = (
        is_vehicle and width > 1 and garage.counts[kind] < len(tour) + garage.must_drive[kind]
    )
    reward = tariff.penalty * garage.must_drive[kind] if is_counted else 0.0
    for before in range(cuts.size[begin]):
        old, so_far = cuts.links[begin, before], cuts.values[begin, before, _TOTAL] - reward
        if is_counted and old[_USED + kind] == garage.counts[kind]:
            continue
        mix = old[_MIX] + is_counted * ((kind + 1) * 0x2545F4914F6CDD1D >> kind % 31 + 8)
        label, to_beat = _seat(cuts, end, mix, width)
        cost, first, second = least, 0.0, 0.0
        if is_vehicle and so_far + least < to_beat:
            stops = tour[begin:end]
            cost, first, second = price(
                garage, tariff, memory, kind, stops, least, to_beat - so_far
            )
        if so_far + cost < to_beat:
            new, values = cuts.links[end, label], cuts.values[end, label]
            for column in range(_USED, len(new)):
                new[column] = old[column] + (column == _USED + kind)
            new[_BEGIN], new[_BEFORE], new[_KIND], new[_MIX] = begin, before, kind, mix
            values[0], values[1], values[_TOTAL] = first, second, so_far + cost
            cuts.size[end] = max(cuts.size[end], label + 1)


@kernel
def split(
    garage: Garage,
    tariff: Tariff,
    memory: Memory,
    cuts: Cuts,
    tour: Ints,
    layout: Layout,
    halt: Ints,
) -> None:
    """The cheapest cuts, as a shortest path.

    If those ask for more vehicles than there are, the path is sought again with the vehicles
    counted. That is still exact while no place has more mixes of vehicles than `cuts` has room for.
    """
    kinds, size = len(garage.counts), len(tour)
    for width in (1, cuts.values.shape[1]):
        cuts.size[0] = 1
        for end in range(1, size + 1):
            cuts.size[end] = 0
            for kind in range(kinds if halt[0] else 0, kinds + 1):
                earliest, misses = end - 1, 0
                # A detour can be quicker than the direct road, so one miss does not end the scan.
                while kind < kinds and earliest > 0 and misses < 2:
                    earliest -= 1
                    misses += bound(garage, tariff, kind, tour[earliest:end]) == math.inf
                for begin in range(earliest, end):
                    least = absence(garage, tariff, tour[begin])
                    if kind < kinds:
                        least = bound(garage, tariff, kind, tour[begin:end])
                    if least < math.inf:
                        _try_route(
                            garage, tariff, memory, cuts, tour, begin, end, kind, least, width
                        )
        best, fits = 0, True
        for label in range(cuts.size[size]):
            best = (
                label
                if cuts.values[size, label, _TOTAL] < cuts.values[size, best, _TOTAL]
                else best
            )
        for kind in range(kinds):
            used = cuts.links[size, best, _USED + kind]
            fits &= garage.must_drive[kind] * garage.counts[kind] <= used <= garage.counts[kind]
        if fits:
            break
    clear(layout)
    slot = 0
    for kind in range(kinds + 1):
        slot += cuts.links[size, best, _USED + kind]
    while size:
        links, values, slot = cuts.links[size, best], cuts.values[size, best], slot - 1
        stops = tour[links[_BEGIN] : size]
        put(garage, tariff, layout, slot, links[_KIND], stops, values[0], values[1])
        size, best = links[_BEGIN], links[_BEFORE]


@kernel
def fill(
    garage: Garage, tariff: Tariff, memory: Memory, tour: Ints, layout: Layout, halt: Ints
) -> None:
    """The plain way to cut: each route goes to the free vehicle that gets furthest."""
    clear(layout)
    begin = slot = 0
    while begin < len(tour):
        chosen, reach, values = len(garage.counts), begin, (0.0, 0.0, 0.0)
        for kind in range(len(garage.counts)):
            is_free = layout.used[kind] < garage.counts[kind] and not halt[0]
            for end in range(reach + 1, len(tour) + 1 if is_free else 0):
                stops = tour[begin:end]
                least = bound(garage, tariff, kind, stops)
                if least == math.inf:
                    break
                priced = price(garage, tariff, memory, kind, stops, least, math.inf)
                if priced[0] == math.inf:
                    break
                chosen, reach, values = kind, end, priced
        reach = max(reach, begin + 1)
        put(garage, tariff, layout, slot, chosen, tour[begin:reach], values[1], values[2])
        begin, slot = reach, slot + 1
