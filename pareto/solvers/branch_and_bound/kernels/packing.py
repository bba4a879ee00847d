"""Branch and bound for set packing, with a bound from cliques in place of an LP.

A packing takes at most one column of a clique. So if each column's gain is split among cliques,
the sum of each clique's share bounds every packing. Greedy splitting on sets of bits gives a weaker
bound than the LP, in a small part of the time.
"""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step
from pareto.solvers.branch_and_bound.kernels.zones import split_zones

DEPTH, ZONES, FOUND, MOVES = range(4)  # slots of `Packing.tally`

_MARGIN = 1e-10  # of the sum of all gains, for rounding
_SHORTEST_BAN = 5


class Packing(NamedTuple):
    """A search of some zones. Sets of columns are words of bits."""

    tally: Ints
    rivals: Ints  # for each column, the others that share a row with it
    costs: Floats
    weights: Floats
    gains: Floats  # minus the weighted costs
    zones: Floats
    steps: Floats
    found: Floats
    # For each depth:
    free: Ints  # the columns that can still join
    values: Floats  # both objectives of the columns taken
    branches: Ints  # the columns to try, last first
    bounds: Floats  # the most that each can gain together with those before it and the rest
    left: Ints  # how many are untried, and how many there were; -1 before they are listed
    # Scratch:
    unsplit: Floats
    sets: Ints
    columns: Ints


@step
def _needed_gain(search: Packing) -> float:
    """No packing that gains less lies in a zone."""
    needed, reach = math.inf, 0.0
    for z in range(search.tally[ZONES]):
        corner = search.zones[z]
        needed = min(needed, -search.weights[0] * corner[0] - search.weights[1] * corner[1])
    for j in range(len(search.gains)):
        for k in range(2):
            reach += search.weights[k] * abs(search.costs[k, j])
    return needed - _MARGIN * reach


@step
def _keeps(search: Packing, first: float, second: float) -> bool:
    """Whether these values lie in a zone. If so, the caller fills in the last of `found`."""
    size = split_zones(search.zones, search.tally[ZONES], search.steps, first, second)
    if size:
        search.tally[ZONES] = size
        search.found[search.tally[FOUND], :] = 0.0
        search.tally[FOUND] += 1
    return size > 0


@step
def _is_full(search: Packing) -> bool:
    return bool(
        search.tally[FOUND] == len(search.found) or search.tally[ZONES] == len(search.zones)
    )


@step
def _list_branches(search: Packing, depth: int, wanted: float) -> None:
    """Split the free columns' gains among cliques. A packing that gains enough has a branch."""
    words, unsplit = search.free.shape[1], search.unsplit
    waiting, fitting, clique = search.sets[0], search.sets[1], search.columns[0]
    for word in range(words):
        waiting[word] = bits = search.free[depth, word]
        while bits:
            j = 64 * word + trailing_zeros(bits)
            unsplit[j] = max(search.gains[j], 0.0)
            bits &= bits - 1
    bound, count = 0.0, 0
    for start in range(words):
        while waiting[start]:
            for word in range(start, words):
                fitting[word] = waiting[word]
            size, share = 0, math.inf
            for word in range(start, words):
                while fitting[word]:
                    j = clique[size] = 64 * word + trailing_zeros(fitting[word])
                    size, share = size + 1, min(share, unsplit[j])
                    for later in range(word, words):
                        fitting[later] &= search.rivals[j, later]
            bound += share
            for member in range(size):
                j = clique[member]
                unsplit[j] -= share
                is_split = unsplit[j] <= 0.0
                waiting[j >> 6] &= ~(int(is_split) << (j & 63))
                search.branches[depth, count], search.bounds[depth, count] = j, bound
                count += is_split and bound >= wanted
    search.left[depth, 0] = search.left[depth, 1] = count


@kernel
def search_packings(search: Packing, nodes: int) -> None:
    """Search on until the nodes are spent or a buffer fills. A depth below 0 ends the proof."""
    depth, needed, values = search.tally[DEPTH], _needed_gain(search), search.values
    while depth >= 0 and nodes > 0 and not _is_full(search):
        gain = -search.weights[0] * values[depth, 0] - search.weights[1] * values[depth, 1]
        if search.left[depth, 0] < 0:
            if gain >= needed and _keeps(search, values[depth, 0], values[depth, 1]):
                for above in range(depth):
                    j = search.branches[above, search.left[above, 0]]
                    search.found[search.tally[FOUND] - 1, j] = 1.0
                needed = _needed_gain(search)
            _list_branches(search, depth, needed - gain)
            nodes -= 1
        last = search.left[depth, 0] - 1
        if last < 0 or search.bounds[depth, last] < needed - gain:
            depth -= 1
            continue
        j, search.left[depth, 0] = search.branches[depth, last], last
        search.free[depth, j >> 6] &= ~(1 << (j & 63))
        for word in range(search.free.shape[1]):
            search.free[depth + 1, word] = search.free[depth, word] & ~search.rivals[j, word]
        for k in range(2):
            values[depth + 1, k] = values[depth, k] + search.costs[k, j]
        depth += 1
        search.left[depth, 0] = -1
    search.tally[DEPTH] = depth


@step
def _flip(search: Packing, column: int, sign: int) -> None:
    """Put a column into the tabu search's packing, or take it out."""
    search.columns[1, column] += sign
    for word in range(search.rivals.shape[1]):
        bits = search.rivals[column, word]
        while bits:
            search.unsplit[64 * word + trailing_zeros(bits)] += sign * search.gains[column]
            bits &= bits - 1


@kernel
def tabu_search(search: Packing, moves: int) -> None:
    """Find good packings early: put in the best column, and ban for a while those it displaces."""
    is_taken, banned_until, displaced = search.columns[1], search.columns[2], search.unsplit
    size = len(search.gains)
    is_taken[:], banned_until[:], displaced[:] = 0, 0, 0.0
    for move in range(moves):
        search.tally[MOVES] += 1
        chance = search.tally[MOVES] * 2654435761 % 4294967291 >> 8
        best, best_rise = chance % size, -math.inf
        for j in range(size if move % 64 else 0):  # now and then, any column
            rise = search.gains[j] - displaced[j]
            if rise > best_rise and not is_taken[j] and banned_until[j] <= move:
                best, best_rise = j, rise
        if is_taken[best]:
            continue
        _flip(search, best, 1)
        first = second = 0.0
        for j in range(size):
            if is_taken[j] and search.rivals[best, j >> 6] >> (j & 63) & 1:
                _flip(search, j, -1)
                banned_until[j] = move + _SHORTEST_BAN + (chance + j) % 10
            first += is_taken[j] * search.costs[0, j]
            second += is_taken[j] * search.costs[1, j]
        if _is_full(search):
            return
        if _keeps(search, first, second):
            for j in range(size):
                search.found[search.tally[FOUND] - 1, j] = is_taken[j]
