"""Sums and extremes over the rows of a sparse matrix, in time linear in its non-zeros."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Flags, Floats, Ints
from pareto.problems.model import Model

ROUNDING = 4e-16  # of a sum, as a share of the sizes of its terms


def row_numbers(matrix: csr_array) -> Ints:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def by_row(operation: np.ufunc, matrix: csr_array, entries: np.ndarray, empty: float) -> Floats:
    """Combine one number for each stored entry into one for each row."""
    result = np.full(matrix.shape[0], empty, np.result_type(entries, empty))
    if (filled := np.diff(matrix.indptr) > 0).any():
        result[filled] = operation.reduceat(entries, matrix.indptr[:-1][filled], dtype=result.dtype)
    return result


def rows_with(matrix: csr_array, entries: Flags) -> Flags:
    return by_row(np.add, matrix, entries, 0) > 0


def with_entries(matrix: csr_array, entries: Floats) -> csr_array:
    changed = csr_array((entries, matrix.indices, matrix.indptr), matrix.shape, copy=True)
    changed.eliminate_zeros()
    return changed


def activity_range(matrix: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can sum to within these bounds."""
    ends = matrix.data * lower[matrix.indices], matrix.data * upper[matrix.indices]
    return (
        by_row(np.add, matrix, np.minimum(*ends), 0.0),
        by_row(np.add, matrix, np.maximum(*ends), 0.0),
    )


def whole_bounds(model: Model, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """These bounds, with those of the integer variables rounded inwards."""
    return (
        np.where(model.integer, np.ceil(lower - 1e-9), lower) + 0.0,
        np.where(model.integer, np.floor(upper + 1e-9), upper),
    )


def moved_sides(model: Model, noise: Floats, x: Floats) -> tuple[Model, Floats]:
    """Move the terms at `x` to the rows' sides and the constants. `noise` is each side's error."""
    used, mass = model.matrix @ x, abs(model.matrix) @ np.abs(x)
    noise = noise + 2 * ROUNDING * mass
    lower, upper = (
        np.where((np.abs(side - used) <= noise) & (side % 1 + used % 1 != 0), 0.0, side - used)
        for side in (model.row_lower, model.row_upper)
    )
    constants = model.constants + model.costs @ x
    return replace(model, row_lower=lower, row_upper=upper, constants=constants), noise


def as_meant(sides: Floats, noise: Floats) -> Floats:
    """Upper sides from which large terms have cancelled, each with its error.

    Two rows that together form an equation must not come apart by that error. So a side becomes the
    short decimal that it clearly stands for, as 100000.002 - 100000 does, or else is eased.
    """
    is_noisy = np.isfinite(sides) & (noise > 10 * ROUNDING * np.abs(sides))
    own, error = sides[is_noisy], np.maximum(noise[is_noisy], 1e-100)

    def rounded(times: float) -> Floats:
        places = -np.ceil(np.log10(times * error))
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        return np.asarray(np.rint(own * up / down) * down / up)

    short, meant = rounded(1000), sides.copy()
    eased = np.where(rounded(10) == own, own, own + error)
    meant[is_noisy] = np.where(np.abs(short - own) <= error, short, eased)
    return meant
