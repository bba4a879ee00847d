"""Substituting variables that a row merely defines, such as `total_cost = 3 a + 5 b`.

Left in place, a total hides that its objective moves in whole steps, and ties a variable of 1e9 to
binaries by a row that no solver can hold to its tolerance.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from pareto.arrays import Flags, Floats, Ints
from pareto.problems.model import Model
from pareto.problems.preparation.entries import (
    ROUNDING,
    by_row,
    moved_sides,
    row_numbers,
    rows_with,
    with_entries,
)
from pareto.problems.preparation.rows import whole_rows

_MOST_ROUNDS = 8  # totals of totals, this deep
_MOST_SWAMPING = 1e3


@dataclass(frozen=True)
class Totals:
    """x[columns] = constants + terms @ x, where the terms use none of these columns."""

    columns: Ints
    constants: Floats
    terms: csr_array


def substitute_totals(model: Model, noise: Floats) -> tuple[Model, Floats, list[Totals]]:
    """A total's column stays, empty and fixed at 0. Its row then holds the total's bounds.

    Parts of a model beyond the arrays may use a total, so there only the objectives change.
    """
    found: list[Totals] = []
    room = model.matrix.nnz + 1000  # for new entries
    unused = np.ones(len(model.rows), bool)
    for _ in range(_MOST_ROUNDS):
        entries, fill = _defining_entries(model, unused)
        entries = entries[fill.cumsum() <= room]
        if not len(entries):
            break
        room -= fill[: len(entries)].sum()
        rows = row_numbers(model.matrix)[entries]
        totals = _solved_for(model, rows, entries)
        unused[rows] = False
        costs = _substituted(csr_array(model.costs), totals).toarray()
        if model.extras:
            constants = model.constants + model.costs[:, totals.columns] @ totals.constants
            model = replace(model, costs=costs, constants=constants)
            continue
        model, noise = _without(model, noise, rows, entries, totals)
        model, unused[rows] = replace(model, costs=costs), True
        found.append(totals)
    return model, noise, found


def _defining_entries(model: Model, unused: Flags) -> tuple[Ints, Ints]:
    """Entries that can all be substituted at once, and how many new ones each would add."""
    matrix, rows, columns = model.matrix, row_numbers(model.matrix), model.matrix.indices
    uses, lengths = np.bincount(columns, minlength=len(model.lower)), np.diff(matrix.indptr)
    fill = np.maximum(uses[columns] - 2, 0) * lengths[rows]
    is_usable = unused[rows] & (fill <= 2 * lengths[rows] + 200)
    is_usable &= ((model.lower < model.upper) & ~model.semi)[columns]
    entries = np.flatnonzero(is_usable & _defines(model, rows, uses))
    entries = entries[np.argsort(uses[columns[entries]], kind="stable")]
    for owners in (rows, columns):
        entries = entries[np.sort(np.unique(owners[entries], return_index=True)[1])]
    is_chosen = np.zeros(len(model.lower), bool)
    is_chosen[columns[entries]] = True
    entries = entries[by_row(np.add, matrix, is_chosen[columns], 0)[rows[entries]] == 1]
    return entries, fill[entries]


def _defines(model: Model, rows: Ints, uses: Ints) -> Flags:
    """For each entry, whether its row defines its variable, which can go at no loss of accuracy.

    A slack does not count, as `shed` in `made + shed = 10`: its penalty would swamp the other
    costs, and cancel only in the sum.
    """
    matrix, columns, costs = model.matrix, model.matrix.indices, model.minimised
    varies = model.varies
    is_continuous, is_priced = (varies & ~model.integer)[columns], costs[:, columns].any(axis=0)
    is_equation = (model.row_lower == model.row_upper)[rows]
    may_be_total = is_continuous | (model.upper - model.lower > 1)[columns]
    if not (may_be_total & (is_equation | (uses == 1)[columns])).any():
        return np.zeros(len(columns), bool)
    holds_lower, holds_upper = _implied_bounds(model, rows)
    among_integers = is_continuous & (by_row(np.add, matrix, is_continuous, 0) == 1)[rows]
    largest = by_row(np.maximum, matrix, np.abs(matrix.data), 0.0)[rows] / np.abs(matrix.data)
    is_harmless = np.ones(len(columns), bool)
    stands_alone = is_harmless.copy()
    for cost in costs * varies:
        own = cost[columns]
        is_alone = (own == 0) | (by_row(np.add, matrix, own != 0, 0) == 1)[rows]
        is_unopposed = np.where(own > 0, holds_lower, holds_upper) | (np.count_nonzero(cost) == 1)
        typical = np.quantile(np.abs(cost[cost != 0]), 0.5, method="lower") if cost.any() else 0.0
        is_modest = among_integers & (np.abs(own) * largest <= _MOST_SWAMPING * typical)
        is_harmless &= (own == 0) | (is_alone & is_unopposed) | is_modest
        stands_alone &= is_alone
    is_harmless |= holds_lower & holds_upper
    is_whole = whole_rows(model)[rows] & (np.abs(matrix.data) == 1) & stands_alone & is_priced
    is_total = np.where(is_continuous, is_priced | among_integers, is_whole & may_be_total)
    # An inequality defines a variable that only it holds back from the objectives' pressure.
    is_floor = np.where(
        matrix.data > 0, *(np.isinf(s)[rows] for s in (model.row_upper, model.row_lower))
    )
    is_one_sided = (np.isinf(model.row_lower) != np.isinf(model.row_upper))[rows]
    is_pressed = np.where(
        is_floor,
        (costs[:, columns] >= 0).all(axis=0) & holds_lower,
        (costs[:, columns] <= 0).all(axis=0) & holds_upper,
    )
    is_pressed &= is_one_sided & is_priced & (uses == 1)[columns] & (not model.extras)
    return np.asarray(is_total & is_harmless & (is_equation | is_pressed))


def _sides(model: Model) -> Floats:
    return np.where(np.isinf(model.row_upper), model.row_lower, model.row_upper)


def _implied_bounds(model: Model, rows: Ints) -> tuple[Flags, Flags]:
    """For each entry, whether its row as an equation keeps it above, and below, its own bounds."""
    matrix, columns, (lower, upper) = model.matrix, model.matrix.indices, model.hull
    ends = matrix.data * lower[columns], matrix.data * upper[columns]
    values = []
    for terms, endless in ((np.minimum(*ends), -np.inf), (np.maximum(*ends), np.inf)):
        is_endless = np.isinf(terms)
        finite = np.where(is_endless, 0.0, terms)
        others = by_row(np.add, matrix, finite, 0.0)[rows] - finite
        others[by_row(np.add, matrix, is_endless, 0)[rows] > is_endless] = endless
        values.append(
            (np.nan_to_num(_sides(model), posinf=0, neginf=0)[rows] - others) / matrix.data
        )
    return np.minimum(*values) >= lower[columns], np.maximum(*values) <= upper[columns]


def _solved_for(model: Model, rows: Ints, entries: Ints) -> Totals:
    matrix = model.matrix
    pivots, others = matrix.data[entries], matrix.data.copy()
    others[entries] = 0.0
    terms = csr_array(with_entries(matrix, others)[rows])
    terms.data /= -pivots[row_numbers(terms)]
    return Totals(matrix.indices[entries].astype(np.int64), _sides(model)[rows] / pivots, terms)


def _substituted(matrix: csr_array, totals: Totals) -> csr_array:
    """Terms that cancel to within rounding cancel exactly."""
    stays = np.ones(matrix.shape[1])
    stays[totals.columns] = 0.0
    rest, uses = matrix @ diags_array(stays), matrix[:, totals.columns]
    result, mass = rest + uses @ totals.terms, abs(rest) + abs(uses) @ abs(totals.terms)
    clean = csr_array(result.multiply(abs(result) > 4 * ROUNDING * mass))
    clean.eliminate_zeros()
    clean.sort_indices()
    return clean


def _without(
    model: Model, noise: Floats, rows: Ints, entries: Ints, totals: Totals
) -> tuple[Model, Floats]:
    matrix, columns = model.matrix, totals.columns
    is_defining = np.zeros(matrix.nnz, bool)
    is_defining[entries] = True
    data = np.where(rows_with(matrix, is_defining)[row_numbers(matrix)], is_defining, matrix.data)
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    row_lower[rows], row_upper[rows] = model.lower[columns], model.upper[columns]
    lower, upper, at = model.lower.copy(), model.upper.copy(), np.zeros(len(model.lower))
    lower[columns] = upper[columns] = 0.0
    at[columns] = totals.constants
    bounded = replace(
        model, matrix=with_entries(matrix, data), row_lower=row_lower, row_upper=row_upper
    )
    moved, noise = moved_sides(bounded, noise, at)
    return replace(
        moved, matrix=_substituted(moved.matrix, totals), lower=lower, upper=upper
    ), noise
