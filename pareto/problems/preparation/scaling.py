"""Powers of two that bring variables and rows to sizes at which absolute tolerances make sense.

What is of a reasonable size already is left alone, so that solvers still recognise its structure.
"""

import numpy as np

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.problems.preparation.entries import by_row, row_numbers
from pareto.problems.preparation.rows import integer_rows, whole_rows

_ROUNDS = 8
# Exponents of two.
_COLUMNS, _SMALL_COLUMNS = (-3, 13), 7
_ROWS, _INTEGER_ROWS = (0, 14), (4, 24)


def typical_sizes(model: Model, lower: Floats, upper: Floats) -> Floats:
    """A guess at each variable's size, under which the terms and the side of each row are alike."""
    matrix, rows, columns = model.matrix, row_numbers(model.matrix), model.matrix.indices
    reach = np.maximum(np.abs(lower), np.abs(upper))
    is_set = (reach == 0) | (model.integer & (reach <= 1))
    if is_set.all():
        return np.ones(len(reach))
    nearest = np.abs(np.clip(0.0, lower, upper))
    ends = (np.where(np.isfinite(each), np.abs(each), 0.0) for each in (lower, upper))
    sides = (np.where(np.isfinite(s), np.abs(s), 0.0) for s in (model.row_lower, model.row_upper))
    (bound, has_bound), (side, has_side) = _logs(np.maximum(*ends)), _logs(np.maximum(*sides))
    least = np.where(model.integer, np.maximum(nearest, 1), nearest)
    floor, ceiling = np.log2(np.maximum([least, np.where(is_set, 1, reach)], 1e-300))
    entries = np.log2(np.abs(matrix.data))
    logs, is_known = np.where(is_set, 0.0, bound), is_set | has_bound
    for _ in range(_ROUNDS):
        known = is_known[columns]
        terms = np.where(known, entries + logs[columns], 0.0)
        # A side that is not 0 says more about a row's size than a guess at one of its terms.
        votes = by_row(np.add, matrix, known, 0.0)
        weight = has_side * np.maximum(votes, 1)
        levels = (by_row(np.add, matrix, terms, 0.0) + weight * side) / np.maximum(
            votes + weight, 1
        )
        heard = (votes + weight > 0)[rows]
        count = np.bincount(columns, heard, len(logs)) + has_bound
        total = np.bincount(columns, heard * (levels[rows] - entries), len(logs)) + bound
        logs = np.where(is_set, 0.0, np.clip(total / np.maximum(count, 1), floor, ceiling))
        is_known = is_set | (count > 0)
    return np.asarray(2.0**logs)


def _logs(sizes: Floats) -> tuple[Floats, np.ndarray]:
    return np.log2(np.where(sizes > 0, sizes, 1.0)), sizes > 0


def _into(logs: Floats, band: tuple[int, int]) -> Floats:
    """What to divide by to bring these logarithms into the band."""
    return np.asarray(2.0 ** np.rint(logs - np.clip(logs, *band)))


def column_scales(model: Model, sizes: Floats) -> Floats:
    logs = np.log2(sizes)
    enlarged = 2.0 ** np.rint(logs - _SMALL_COLUMNS)
    scales = np.where(logs < _COLUMNS[0], enlarged, _into(logs, _COLUMNS))
    if model.is_curved:  # squares double the exponents
        scales = 2.0 ** np.rint(logs)
    if model.native and model.native.is_opaque:
        scales[:] = 1.0
    for square in model.squares:
        scales[square.column] = 2.0 ** np.rint(logs[square.column])
    return np.where(model.integer | model.semi, 1.0, scales)


def row_scales(model: Model, sizes: Floats) -> Floats:
    matrix = model.matrix
    terms = np.log2(np.abs(matrix.data) * sizes[matrix.indices])
    is_continuous = ~model.integer[matrix.indices]
    # Only continuous terms can use a row's tolerance. A big-M beside them must not widen it.
    typical = by_row(np.maximum, matrix, np.where(is_continuous, terms, -1e3), 0.0)
    largest = by_row(np.maximum, matrix, np.log2(np.abs(matrix.data)), 0.0)
    return np.where(
        whole_rows(model),
        _into(largest, (0, _INTEGER_ROWS[1])),
        np.where(
            integer_rows(model),
            _into(largest, _INTEGER_ROWS),
            np.maximum(_into(np.maximum(typical, -200), _ROWS), 2.0 ** np.rint(largest - 40)),
        ),
    )
