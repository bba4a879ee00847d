"""Bounds on the variables that follow from the rows, and from what the objectives can want."""

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.problems.preparation.entries import ROUNDING, by_row, row_numbers, whole_bounds

_MOST_ROUNDS = 12
_ENTRIES_VISITED = 2_000_000  # a large model gets fewer rounds
_HUGE = 1e15


def implied_bounds(model: Model, noise: Floats, limits: Floats) -> tuple[Floats, Floats]:
    """Bounds that keep a solution for each non-dominated point within `limits`.

    The limits are on `model.minimised @ x`. Where the bounds contradict each other, the model's own
    are returned, and a solver has the last word.
    """
    sides = np.concatenate([model.row_upper + noise, noise - model.row_lower, limits])
    kept = np.flatnonzero(np.isfinite(sides))
    rows = csr_array(vstack([model.matrix, -model.matrix, csr_array(model.minimised)], "csr")[kept])
    needs = kept < 2 * len(model.rows)
    own = whole_bounds(model, *model.hull)
    lower, upper = own
    for _ in range(int(np.clip(_ENTRIES_VISITED // (rows.nnz + 1), 2, _MOST_ROUNDS))):
        before = lower, upper
        lower, upper = whole_bounds(model, *_allowed(rows, sides[kept], lower, upper))
        if (lower > upper).any():
            return own
        if not model.extras:
            lower, upper = _useful(model, csr_array(rows[needs]), sides[kept][needs], lower, upper)
        lower, upper = np.where(model.semi, own, (lower, upper))
        widths = upper - lower, before[1] - before[0]
        has_new = np.isinf(before).sum() > np.isinf([lower, upper]).sum()
        if not (has_new or (widths[0] < 0.95 * widths[1]).any()):
            break
    return lower, upper


def _room(rows: csr_array, sides: Floats, at: Floats, outwards: float) -> Floats:
    """For each entry of a.x <= b, the value at which it fills its row, with the others at `at`.

    It is infinite if one of those is. Rounding errors are moved `outwards`, by 1 or -1.
    """
    numbers, terms = row_numbers(rows), rows.data * at
    is_endless = np.isinf(terms)
    finite = np.where(is_endless, 0.0, terms)
    mass = (by_row(np.add, rows, np.abs(finite), 0.0) + np.abs(sides))[numbers]
    left = (sides - by_row(np.add, rows, finite, 0.0))[numbers] + finite
    left += outwards * 16 * ROUNDING * mass
    left[by_row(np.add, rows, is_endless, 0)[numbers] > is_endless] = outwards * np.inf
    values = left / rows.data
    endless = outwards * np.copysign(np.inf, rows.data)
    return np.asarray(np.where(np.abs(values) > _HUGE, endless, values))


def _allowed(rows: csr_array, sides: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """A term can be no larger than what the others leave when they are least."""
    columns, rising = rows.indices, rows.data > 0
    values = _room(rows, sides, np.where(rising, lower[columns], upper[columns]), 1.0)
    lower, upper = lower.copy(), upper.copy()
    np.minimum.at(upper, columns[rising], values[rising])
    np.maximum.at(lower, columns[~rising], values[~rising])
    return lower, upper


def _useful(
    model: Model, rows: csr_array, sides: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """A variable that both objectives press down need not exceed what satisfies its rows alone."""
    columns, rising = rows.indices, rows.data > 0
    values = _room(rows, sides, np.where(rising, upper[columns], lower[columns]), -1.0)
    highest, lowest = lower.copy(), upper.copy()
    np.maximum.at(highest, columns[~rising], values[~rising])
    np.minimum.at(lowest, columns[rising], values[rising])
    # With no tolerance: under a big-M of 1e10, a binary that must be 1e-10 must be 1.
    whole = np.floor(lowest), np.ceil(highest)
    lowest, highest = np.where(model.integer, whole, (lowest, highest))
    falls = (model.minimised >= 0).all(axis=0) & np.isfinite(highest) & ~model.semi
    rises = (model.minimised <= 0).all(axis=0) & np.isfinite(lowest) & ~model.semi & ~falls
    return (
        np.where(rises, np.maximum(lower, lowest), lower),
        np.where(falls, np.minimum(upper, highest), upper),
    )


def bounds_for_solvers(model: Model, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The implied bounds, with those of continuous variables moved out of the way.

    A bound that nearly coincides with the row that implies it would give a solver two vertices to
    confuse. An LP has no big-M to tighten, and keeps its own bounds.
    """
    width = upper - lower
    size = np.abs(np.nan_to_num([lower, upper], posinf=0, neginf=0)).max(axis=0)
    pad = np.where(np.isfinite(width), np.maximum(width / 4, 1e-6 * size), size + 1)
    is_at_bound = (width == 0) & ((lower == model.lower) | (upper == model.upper))
    pad = np.where(model.integer | is_at_bound, 0.0, np.inf if model.is_lp else pad)
    return (
        np.where(model.semi, model.lower, np.maximum(model.lower, lower - pad)),
        np.where(model.semi, model.upper, np.minimum(model.upper, upper + pad)),
    )
