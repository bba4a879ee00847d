"""Stronger rows from the conflicts between binaries.

Two binaries conflict if some row cannot hold with both at 1. Of a set in which every two conflict,
a clique, at most one is 1. Sets of columns are Python integers here, with a bit for each column.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.arrays import Flags, Floats

_MOST_COLUMNS, _MOST_ENTRIES = 5000, 60_000  # beyond these, it takes more than a moment


def with_cliques(
    rows: csr_array, sides: tuple[Floats, Floats], bounds: tuple[Floats, Floats]
) -> tuple[csr_array, tuple[Floats, Floats]]:
    """Rows with the same integer solutions, in which each clique has grown as far as it can."""
    if rows.shape[1] > _MOST_COLUMNS or rows.nnz > _MOST_ENTRIES:
        return rows, sides
    seeds, is_replaced = _cliques_in_rows(rows, sides, bounds)
    rivals = [0] * rows.shape[1]
    for clique in seeds:
        for column in _members(clique):
            rivals[column] |= clique & ~(1 << column)
    cliques = dict.fromkeys(_grown(seed, rivals) for seed in seeds)
    members = [list(_members(clique)) for clique in cliques]
    if not members:
        return rows, sides
    starts = np.cumsum([0, *map(len, members)])
    added = csr_array(
        (np.ones(starts[-1]), np.concatenate(members), starts), (len(members), rows.shape[1])
    )
    kept = np.flatnonzero(~is_replaced)
    lower = np.append(sides[0][kept], np.full(len(members), -np.inf))
    return csr_array(vstack([rows[kept], added])), (
        lower,
        np.append(sides[1][kept], np.ones(len(members))),
    )


def _cliques_in_rows(
    rows: csr_array, sides: tuple[Floats, Floats], bounds: tuple[Floats, Floats]
) -> tuple[list[int], Flags]:
    """The cliques that single rows of whole numbers show, and the rows that say nothing more."""
    lower, upper = bounds
    is_binary = (lower == 0) & (upper == 1)
    cliques, is_replaced = [], np.zeros(rows.shape[0], bool)
    for i in np.flatnonzero(np.isfinite(sides[1]) & np.isinf(sides[0])):
        span = slice(rows.indptr[i], rows.indptr[i + 1])
        columns, entries = rows.indices[span], rows.data[span]
        if sides[1][i] == 1 and (entries == 1).all() and is_binary[columns].all():
            cliques.append(sum(1 << int(j) for j in columns))
            is_replaced[i] = True
    return cliques, is_replaced


def _grown(clique: int, rivals: list[int]) -> int:
    """Add columns while any fits, first that which leaves the most others."""
    fitting = -1
    for column in _members(clique):
        fitting &= rivals[column]
    while fitting > 0:
        best = max(_members(fitting), key=lambda column: (rivals[column] & fitting).bit_count())
        clique, fitting = clique | 1 << best, fitting & rivals[best]
    return clique


def _members(columns: int) -> Iterator[int]:
    while columns:
        lowest = columns & -columns
        yield lowest.bit_length() - 1
        columns ^= lowest
