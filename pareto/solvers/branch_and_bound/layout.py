"""Which models the tree can take, and laying one out for its kernels."""

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, vstack

from pareto.arrays import Flags, Floats, Ints
from pareto.problems.model import Model
from pareto.problems.preparation.entries import by_row, row_numbers, rows_with, whole_bounds
from pareto.solvers.branch_and_bound.kernels.state import MOST_TIGHT_ROWS, Matrix

_MOST_ROWS = 20_000
_MOST_BITS = 512
_SHORT_ROW, _LONG_ROW = 8, 64
_LARGEST_BOUND = 1e7


def finite_bounds(model: Model) -> tuple[Floats, Floats] | None:
    """Whole, finite bounds on every variable, or None if the model is not one for the tree."""
    if model.extras or model.semi.any() or len(model.rows) > _MOST_ROWS:
        return None
    if (model.row_lower == model.row_upper).sum() > MOST_TIGHT_ROWS // 2:
        return None
    if not model.is_pure_integer:
        return None
    lower, upper = whole_bounds(model, model.lower, model.upper)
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


def _watches(
    matrix: csr_array, ranges: Floats, rooms: tuple[Floats, Floats], wanted: Flags
) -> tuple[Ints, Ints]:
    """For each column as it rises and falls, the rows that are likely to fix others then.

    Those are the short rows, and those in which its move alone leaves too little room for another.
    `rooms` tells how far each row is from its upper side at its least, and the reverse.
    """
    lengths, row = np.diff(matrix.indptr), row_numbers(matrix)
    spans = np.abs(matrix.data) * ranges[matrix.indices]
    widest, total = by_row(np.maximum, matrix, spans, 0.0), by_row(np.add, matrix, spans, 0.0)
    events, rows = [], []
    for sign, room in zip((1, -1), rooms, strict=True):
        can_bind = wanted & (room < total) & (np.arange(len(room)) >= 2)
        is_forcing = (spans + widest[row] > room[row]) & (8 * spans >= widest[row])
        kept = can_bind[row] & (is_forcing | (lengths[row] <= _SHORT_ROW))
        events.append(2 * matrix.indices[kept] + (sign * matrix.data[kept] < 0))
        rows.append(sign * row[kept])
    event = np.concatenate(events)
    starts = np.append(0, np.cumsum(np.bincount(event, minlength=2 * len(ranges))))
    return starts.astype(np.uint32), np.concatenate(rows)[np.argsort(event, kind="stable")]


def lay_out(
    objectives: Floats, rows: csr_array, sides: tuple[Floats, Floats], bounds: tuple[Floats, Floats]
) -> tuple[Matrix, Floats]:
    """The kernels' view of a model, and the exact factors by which it scales the objectives."""
    (lower, upper), rows = bounds, csr_array(rows)
    matrix = csr_array(vstack([csr_array(objectives), rows]))
    matrix.eliminate_zeros()
    height, width = matrix.shape
    rising, falling = matrix.maximum(0), matrix.minimum(0)
    least, most = rising @ lower + falling @ upper, rising @ upper + falling @ lower
    reach = abs(matrix) @ np.maximum(np.abs(lower), np.abs(upper))
    row_of = row_numbers(matrix)

    # Rows of whole numbers hold exactly. The others get the room that rounding their sum needs.
    row_lower, row_upper = (
        np.append([end] * 2, side) for end, side in zip((-np.inf, np.inf), sides, strict=True)
    )
    whole = ~rows_with(matrix, (matrix.data % 1 != 0) | (lower[matrix.indices] % 1 != 0))
    room = (
        1e-9 * np.append([1, 1], by_row(np.minimum, rows, np.abs(rows.data), 0.0)) + 4e-15 * reach
    )
    row_lower = np.where(whole, np.ceil(row_lower - 1e-9), row_lower - room)
    row_upper = np.where(whole, np.floor(row_upper + 1e-9), row_upper + room)
    binary = (lower == 0) & (upper <= 1)
    packing = (row_upper == 1) & ~rows_with(matrix, (matrix.data != 1) | ~binary[matrix.indices])
    partition = packing & (row_lower == 1)
    row_upper = np.minimum(row_upper, most + room * ~whole)
    row_lower = np.minimum(np.maximum(row_lower, least - room * ~whole), row_upper + 1)
    row_lower[:2] = least[:2] - reach[:2] - 1  # never binding

    # Bits bar a column's rivals in one pass over the active columns, however long its rows are.
    lengths = np.diff(matrix.indptr)
    wanted = np.flatnonzero(partition | (packing & (lengths > _LONG_ROW)))
    wanted = wanted[np.argsort(-lengths[wanted], kind="stable")[:_MOST_BITS]]
    bit_of = np.full(height, -1)
    bit_of[wanted] = np.arange(len(wanted))
    covers = np.zeros((width, (len(wanted) + 63) // 64), np.int64)
    has_bit = bit_of[row_of] >= 0
    bits = bit_of[row_of[has_bit]]
    np.bitwise_or.at(covers, (matrix.indices[has_bit], bits >> 6), np.left_shift(1, bits & 63))
    rooms = (row_upper - least, most - row_lower)
    watch_start, watched = _watches(matrix, upper - lower, rooms, bit_of < 0)

    largest = abs(matrix).max(axis=1).toarray().ravel()
    scale = 2.0 ** -np.ceil(np.log2(np.where(largest > 0, largest, 1.0)))
    scaled = csr_array(diags_array(scale) @ matrix)
    columns = csc_array(scaled)
    columns.sort_indices()
    perturbation = 1e-9 * np.random.default_rng(0).random(width) / np.maximum(upper - lower, 1)
    laid_out = Matrix(
        start=columns.indptr.astype(np.uint32),
        row=columns.indices.astype(np.uint32),
        entry=columns.data,
        row_start=scaled.indptr.astype(np.uint32),
        column=scaled.indices.astype(np.uint32),
        row_entry=scaled.data,
        costs=np.ascontiguousarray(objectives * scale[:2, None]),
        lower=np.append(lower, row_lower * scale),
        upper=np.append(upper, row_upper * scale),
        perturbation=perturbation,
        watch_start=watch_start,
        watched=watched,
        covers=covers,
        partition=np.where(partition, bit_of, -1),
        reach=reach * scale,
    )
    return laid_out, scale[:2]
