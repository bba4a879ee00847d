"""Which models the tree can take, and laying one out for its kernels."""

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array, hstack, vstack

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.problems.preparation.entries import by_row
from pareto.solvers.branch_and_bound.kernels.state import Matrix

MOST_ROWS = 400  # the basis inverse is dense
_LARGEST_BOUND = 1e7


def finite_bounds(model: Model) -> tuple[Floats, Floats] | None:
    """Whole, finite bounds on every variable, or None if the model is not one for the tree."""
    if model.extras or model.semi.any() or len(model.rows) > MOST_ROWS:
        return None
    if not (model.integer | (model.lower == model.upper)).all():
        return None
    lower = np.where(model.integer, np.ceil(model.lower - 1e-9), model.lower)
    upper = np.where(model.integer, np.floor(model.upper + 1e-9), model.upper)
    rows = csr_array(vstack([model.matrix, -model.matrix])).tocoo()
    limits = np.append(model.row_upper, -model.row_lower)
    for _ in range(4):
        if max(-lower.min(), upper.max()) <= _LARGEST_BOUND:
            return (lower, upper) if (lower <= upper).all() else None
        # In a row a.x <= b, a term can exceed its least value only by what the least sum leaves.
        rising = rows.data > 0
        anchor = np.where(rising, lower[rows.col], upper[rows.col])
        least = np.bincount(rows.row, rows.data * anchor, len(limits))
        slack = (limits - least)[rows.row]
        usable = np.isfinite(slack)
        reach = np.floor(np.where(usable, slack, 0) / np.abs(rows.data) * (1 + 1e-9) + 1e-6)
        up, down = usable & rising, usable & ~rising
        np.minimum.at(upper, rows.col[up], (anchor + reach)[up])
        np.maximum.at(lower, rows.col[down], (anchor - reach)[down])
    return None


def lay_out(
    objectives: Floats, rows: csr_array, sides: tuple[Floats, Floats], bounds: tuple[Floats, Floats]
) -> tuple[Matrix, Floats]:
    """The kernels' view of a model, and the exact factors by which it scales the objectives."""
    (lower, upper), rows = bounds, csr_array(rows)
    matrix = csr_array(vstack([csr_array(objectives), rows]))
    height, width = matrix.shape
    rising, falling = matrix.maximum(0), matrix.minimum(0)
    least, most = rising @ lower + falling @ upper, rising @ upper + falling @ lower
    reach = abs(matrix) @ np.maximum(np.abs(lower), np.abs(upper))
    row_of = np.repeat(np.arange(height), np.diff(matrix.indptr))

    def rows_with(entries: np.ndarray) -> np.ndarray:
        return np.bincount(row_of, entries, height) > 0

    # Rows of whole numbers hold exactly. The others get the room that rounding their sum needs.
    row_lower, row_upper = (
        np.append([end] * 2, side) for end, side in zip((-np.inf, np.inf), sides, strict=True)
    )
    whole = ~rows_with((matrix.data % 1 != 0) | (lower[matrix.indices] % 1 != 0))
    room = (
        1e-9 * np.append([1, 1], by_row(np.minimum, rows, np.abs(rows.data), 0.0)) + 4e-15 * reach
    )
    row_lower = np.where(whole, np.ceil(row_lower - 1e-9), row_lower - room)
    row_upper = np.where(whole, np.floor(row_upper + 1e-9), row_upper + room)
    binary = (lower == 0) & (upper <= 1)
    packing = (row_upper == 1) & ~rows_with((matrix.data != 1) | ~binary[matrix.indices])
    partition = packing & (row_lower == 1)
    row_upper = np.minimum(row_upper, most + room * ~whole)
    row_lower = np.minimum(np.maximum(row_lower, least - room * ~whole), row_upper + 1)
    row_lower[:2] = least[:2] - reach[:2] - 1  # never binding

    covers = np.zeros((width + height, height // 64 + 1), np.int64)
    packed = packing[row_of]
    bits = np.left_shift(1, row_of[packed] & 63)
    np.bitwise_or.at(covers, (matrix.indices[packed], row_of[packed] >> 6), bits)

    largest = abs(matrix).max(axis=1).toarray().ravel()
    scale = 2.0 ** -np.ceil(np.log2(np.where(largest > 0, largest, 1.0)))
    columns = csc_array(hstack([diags_array(scale) @ matrix, -eye_array(height)]))
    columns.sort_indices()
    perturbation = 1e-9 * np.random.default_rng(0).random(width) / np.maximum(upper - lower, 1)
    laid_out = Matrix(
        start=columns.indptr.astype(np.uint32),
        row=columns.indices.astype(np.uint32),
        entry=columns.data,
        lower=np.append(lower, row_lower * scale),
        upper=np.append(upper, row_upper * scale),
        perturbation=np.append(perturbation, np.zeros(height)),
        covers=covers,
        partition=partition.astype(np.int64),
        reach=reach * scale,
    )
    return laid_out, scale[:2]
