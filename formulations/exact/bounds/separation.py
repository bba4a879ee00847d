"""Finding cuts that a solution in shares of routes breaks."""

from collections.abc import Sequence

import numpy as np

from formulations.exact.bounds.rows import Region, Triple, capacities
from formulations.exact.pricing.prices import Columns
from formulations.network.arrays import Roads
from pareto.arrays import Flags, Floats, Ints

_VIOLATION = 0.03
_MOST_REGIONS, _MOST_SEEDS = 30, 150
_TRIPLES_A_CUSTOMER = 6  # in one round


def flows(columns: Columns, shares: Floats, stops: int) -> Floats:
    """[from, to]: how often each leg is driven."""
    legs = columns.stops[:, :-1] * stops + columns.stops[:, 1:]
    driven = np.bincount(legs.ravel(), np.repeat(shares, legs.shape[1]), stops * stops)
    driven[0] = 0.0
    return driven.reshape(stops, stops).astype(float)


def visits(columns: Columns, stops: int) -> Flags:
    """[column, stop], without the depot."""
    served = np.zeros((len(columns.kind), stops), bool)
    np.put_along_axis(served, columns.stops, True, axis=1)
    served[:, 0] = False
    return served


def fills_of(fleet: Sequence[Roads], skips: Floats) -> Floats:
    """[stop, measure]: the share of the largest vehicle that each stop must get."""
    return np.asarray(
        fleet[0].duties.loads * np.isinf(skips[:, :1]) / capacities(fleet).max(axis=0)
    )


def broken_regions(columns: Columns, shares: Floats, fills: Floats, of_sets: bool) -> list[Region]:
    """Rounded capacity cuts. A region grows from each customer, by the one that adds least."""
    stops = len(fills)
    seeds = np.unique(np.linspace(1, stops - 1, _MOST_SEEDS).astype(int))
    rows, bulk = np.arange(len(seeds)), fills.max(axis=1)
    driven, served = flows(columns, shares, stops), visits(columns, stops)
    between, weighted = driven + driven.T, served * shares[:, None]
    candidates = []
    for pull in (0.01, 1.0):  # how far a large load attracts
        inside, touched = np.zeros((len(seeds), stops), bool), np.zeros((len(seeds), len(shares)))
        added = np.tile(weighted.sum(axis=0), (len(seeds), 1))  # to the entries, by each customer
        if not of_sets:
            added[:] = driven.sum(axis=0)
        entries, filled, new = np.zeros(len(seeds)), np.zeros((len(seeds), fills.shape[1])), seeds
        for _ in range(stops - 1):
            inside[rows, new] = True
            entries, filled = entries + added[rows, new], filled + fills[new]
            needed = np.ceil(filled.max(axis=1) - 1e-9)
            for row in np.flatnonzero(needed - entries > _VIOLATION):
                candidates.append((entries[row] - needed[row], needed[row], inside[row].copy()))
            if of_sets:
                touched = np.maximum(touched, served[:, new].T)
                added = (1 - touched) @ weighted
            else:
                added -= between[new]
            new = np.where(inside, np.inf, added - pull * bulk)[:, 1:].argmin(axis=1) + 1
    candidates.sort(key=lambda each: (round(each[0], 2), each[2].sum()))
    regions: list[Region] = []
    chosen = np.zeros((0, stops), bool)
    for _, least, members in candidates[: 30 * _MOST_REGIONS]:
        if len(regions) < _MOST_REGIONS and ((chosen ^ members).sum(axis=1) > 2).all():
            regions.append(Region(members, float(least)))
            chosen = np.vstack([chosen, members])
    return regions


def broken_triples(
    columns: Columns, shares: Floats, stops: int, most: int, known: list[Triple] | None
) -> list[Triple]:
    """Subset-row cuts. Each has the memory that these routes need, and that of a `known` twin.

    With none known, the columns are sets and the cuts need no memory.
    """
    is_split = shares < 1 - 1e-6
    columns, shares = columns.at(is_split), shares[is_split].astype(np.float32)
    served = visits(columns, stops).astype(np.float32)
    together = (served.T * shares) @ served
    found = []
    for first in range(1, stops):
        near = first + 1 + np.flatnonzero(together[first, first + 1 :] > 1e-6)
        own = np.flatnonzero(served[:, first])
        others = served[own][:, near]
        sums = together[first, near, None] + together[first, near] + together[np.ix_(near, near)]
        sums -= 2 * (others.T * shares[own]) @ others
        second, third = np.nonzero(np.triu(sums, 1) > 1 + _VIOLATION)
        found.append((sums[second, third], 0 * second + first, near[second], near[third]))
    sums, *members = (np.concatenate(part) for part in zip(*found, strict=True))
    twins = {cut.inside.tobytes(): cut.memory for cut in known or ()}
    uses = np.zeros(stops, int)
    triples: list[Triple] = []
    for three in np.column_stack(members)[np.argsort(-sums, kind="stable")[: 100 * most]]:
        if len(triples) < most and uses[three].max() < _TRIPLES_A_CUSTOMER:
            uses[three] += 1
            inside = np.zeros(stops, bool)
            inside[three] = True
            memory = np.zeros((0, 0), bool) if known is None else _memory(columns.stops, inside)
            triples.append(Triple(inside, memory | twins.get(inside.tobytes(), False)))
    return triples


def _memory(routes: Ints, inside: Flags) -> Flags:
    """The legs among the three, and those that lead a route from one of them to the next."""
    memory = inside[:, None] & inside
    counts = np.cumsum(inside[routes], axis=1)
    rows, places = np.nonzero((counts % 2 == 1) & (counts < counts[:, -1:]))
    memory[routes[rows, places], routes[rows, places + 1]] = True
    return np.asarray(memory | memory.T)
