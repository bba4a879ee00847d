"""Listing every set of customers that some route within a gap of its price could serve.

Backward labels that forget nothing grow one customer at a time, while some forward label completes
them within the gap. Two of them compete only if they have the same set and the same stop.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from formulations.exact.pricing.kernels.labels import (
    BARE,
    NEXT,
    QUICK,
    SIZE,
    STOP,
    WORK,
    Graph,
    Labels,
    dominates,
    extend,
    handicap,
    join,
    place_after,
    set_out,
    sum_of_bits,
)
from pareto.arrays import Flags, Floats, Ints
from pareto.runtime.compiling import kernel, step


class Sets(NamedTuple):
    """By rising size, the empty one first."""

    table: NDArray[np.int32]  # hashes a set to its place, with 0 for none
    newest: NDArray[np.int32]  # its last label; the others follow through NEXT
    cost: Floats  # no whole route that serves it costs less
    of_label: NDArray[np.int32]
    is_beaten: Flags  # of each label


@step
def _slot(labels: Labels, sets: Sets, new: int, words: int) -> int:
    mixed = 0
    for word in range(words):
        mixed = (mixed ^ labels.bits[new, word]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    slot = (mixed * 0x632BE59BD9B4E019 >> 32) & (len(sets.table) - 1)
    while sets.table[slot]:
        old, word = sets.newest[sets.table[slot]], 0
        while word < words and labels.bits[old, word] == labels.bits[new, word]:
            word += 1
        if word == words:
            break
        slot = (slot + 1) & (len(sets.table) - 1)
    return int(slot)


@step
def _absorbs(graph: Graph, labels: Labels, one: int, other: int) -> bool:
    """If one label beats another, it stands for both, and so takes on the lower bare cost."""
    if not dominates(graph, labels, one, other, QUICK, 0.0):
        return False
    a, b = labels.values[one], labels.values[other]
    a[BARE] = min(a[BARE], b[BARE] - handicap(graph, a, b))
    return True


@step
def _admit(graph: Graph, labels: Labels, sets: Sets, group: int, new: int) -> bool:
    old, previous = int(sets.newest[group]), -1
    while old >= 0:
        is_beside = labels.links[old, STOP] == labels.links[new, STOP] and not sets.is_beaten[old]
        if is_beside and _absorbs(graph, labels, old, new):
            return False
        if is_beside and _absorbs(graph, labels, new, old):
            sets.is_beaten[old] = True
            if previous >= 0:
                labels.links[previous, NEXT] = labels.links[old, NEXT]
            elif labels.links[old, NEXT] >= 0:  # the hash table needs one label of each set
                sets.newest[group] = labels.links[old, NEXT]
        else:
            previous = old
        old = int(labels.links[old, NEXT])
    labels.links[new, NEXT], sets.newest[group] = sets.newest[group], new
    sets.of_label[new], sets.is_beaten[new] = group, False
    return True


@kernel
def list_sets(
    graph: Graph, labels: Labels, sets: Sets, others: Labels, gap: float, halt: Ints
) -> int:
    """Returns the number of sets, or -1 if room or time runs out."""
    set_out(graph, labels)
    labels.tally[WORK] = sets.of_label[0] = 0
    sets.cost[0], sets.is_beaten[0] = math.inf, False
    label, size, count, words = -1, 1, 1, graph.remembered.shape[1]
    while label + 1 < size:
        label += 1
        at, own = labels.links[label, STOP], sets.of_label[label]
        for arc in range(graph.first[at], 0 if sets.is_beaten[label] else graph.first[at + 1]):
            place = place_after(graph, labels, label, arc)
            if place < 0.0 or join(graph, labels, label, arc, place, others, gap, True)[1] < 0:
                continue
            if size == len(labels.values) or halt[0]:
                return -1
            extend(graph, labels, label, arc, size)
            if not graph.head[arc]:
                sets.cost[own] = min(sets.cost[own], labels.values[size, BARE])
                continue
            slot = _slot(labels, sets, size, words)
            if not sets.table[slot]:
                sets.table[slot], sets.newest[count], sets.cost[count] = count, -1, math.inf
                count += 1
            size += _admit(graph, labels, sets, sets.table[slot], size)
    labels.tally[SIZE] = size
    return count


@kernel
def price_sets(
    masks: Ints,
    chosen: Ints,
    stop_prices: Floats,
    touched: Ints,
    touch_prices: Floats,
    members: Ints,
    pair_prices: Floats,
    prices: Floats,
) -> None:
    """What each chosen set earns: for its stops, the regions it touches and the triples it pairs.

    `touched` and `members` give each stop's regions and triples, as words of bits.
    """
    for place in range(len(chosen)):
        mask, total = masks[chosen[place]], 0.0
        for word in range(max(touched.shape[1], members.shape[1], 1)):
            touches = seen = paired = 0
            for part in range(len(mask)):
                left = mask[part]
                while left:
                    stop, left = 64 * part + trailing_zeros(left), left & (left - 1)
                    total += 0.0 if word else stop_prices[stop]
                    touches |= touched[stop, word] if word < touched.shape[1] else 0
                    holding = members[stop, word] if word < members.shape[1] else 0
                    seen, paired = seen | holding, paired | (seen & holding)
            total += sum_of_bits(touch_prices, word, touches)
            total += sum_of_bits(pair_prices, word, paired)
        prices[place] = total
