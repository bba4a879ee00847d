"""Stronger packing rows, from the conflicts between binaries.

Two binaries conflict if they share a row with a sum of at most 1. Of a set in which every two
conflict, a clique, at most one is 1. Sets of columns are Python integers here, with a bit for each.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.problems.model import Model
from pareto.problems.preparation.entries import rows_with

# Beyond these, it takes more than a tenth of a second.
_MOST_COLUMNS, _MOST_ENTRIES, _MOST_TRIALS = 5000, 60_000, 100_000


def with_cliques(model: Model) -> Model:
    """A model with the same solutions, in which each packing row has grown as far as it can."""
    matrix, width = model.matrix, len(model.lower)
    if width > _MOST_COLUMNS or matrix.nnz > _MOST_ENTRIES:
        return model
    is_binary = model.integer & (model.lower == 0) & (model.upper == 1)
    is_packing = (model.row_upper == 1) & (model.row_lower <= 0) & (np.diff(matrix.indptr) > 0)
    is_packing &= ~rows_with(matrix, (matrix.data != 1) | ~is_binary[matrix.indices])
    if not is_packing.any():
        return model
    rows = csr_array(matrix[np.flatnonzero(is_packing)])
    seeds = [sum(1 << j for j in rows.indices[a:b].tolist()) for a, b in pairwise(rows.indptr)]
    cliques = [list(_members(clique)) for clique in dict.fromkeys(_grown(seeds, width))]
    starts, count = np.cumsum([0, *map(len, cliques)]), len(cliques)
    added = csr_array((np.ones(starts[-1]), np.concatenate(cliques), starts), (count, width))
    kept = np.flatnonzero(~is_packing)
    return replace(
        model,
        rows=[model.rows[i] for i in kept.tolist()] + ["clique"] * count,
        matrix=csr_array(vstack([matrix[kept], added])),
        row_lower=np.append(model.row_lower[kept], np.full(count, -np.inf)),
        row_upper=np.append(model.row_upper[kept], np.ones(count)),
    )


def _grown(seeds: list[int], width: int) -> Iterator[int]:
    """Add columns to each clique while any fits, first the one that leaves the most others."""
    rivals, trials = [0] * width, 0
    for clique in seeds:
        for column in _members(clique):
            rivals[column] |= clique & ~(1 << column)
    for clique in seeds:
        fitting = -1
        for column in _members(clique):
            fitting &= rivals[column]
        while fitting and (trials := trials + fitting.bit_count()) < _MOST_TRIALS:
            _, best = max(((rivals[j] & fitting).bit_count(), j) for j in _members(fitting))
            clique, fitting = clique | 1 << best, fitting & rivals[best]
        yield clique


def _members(columns: int) -> Iterator[int]:
    while columns:
        lowest = columns & -columns
        yield lowest.bit_length() - 1
        columns ^= lowest
