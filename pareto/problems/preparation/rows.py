"""Rows of integer variables in whole numbers, big-M coefficients, and rows that cannot bind."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Flags, Floats
from pareto.problems.model import Model
from pareto.problems.preparation.entries import (
    ROUNDING,
    activity_range,
    as_meant,
    by_row,
    row_numbers,
    rows_with,
    whole_bounds,
    with_entries,
)

_LARGEST_WHOLE = 1e13  # beyond it, a double cannot tell a rounded decimal from a whole number
_WORTH_TIGHTENING = 2.0
# Multiplied by a power of ten, this clears decimals, thirds, sevenths, minutes, seconds and so on.
_COMMON_DENOMINATOR = 720_720


def common_step(values: Floats) -> float | None:
    """The largest number of which all these are whole multiples, if floats can tell."""
    sizes = np.unique(np.abs(values[values != 0]))
    if not len(sizes):
        return 1.0
    if (sizes == np.rint(sizes)).all() and sizes[-1] < 1e14:
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    for denominator in (1, _COMMON_DENOMINATOR):
        for power in range(24):
            scale = denominator * 10.0**power
            scaled = sizes * scale
            if scaled[-1] > 1e12:
                break
            whole = np.rint(scaled)
            if (np.abs(scaled - whole) <= 2e-15 * scaled).all():
                return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return None


def integer_rows(model: Model) -> Flags:
    return ~rows_with(model.matrix, ~model.integer[model.matrix.indices])


def whole_rows(model: Model) -> Flags:
    return integer_rows(model) & ~rows_with(model.matrix, model.matrix.data % 1 != 0)


def reduce_whole_rows(model: Model, noise: Floats) -> tuple[Model, Floats]:
    """Divide each row of integers by the step that its sum moves in, and round its sides inwards.

    A breach is then at least 1, however small the user's units are.
    """
    matrix, rows = model.matrix, row_numbers(model.matrix)
    factors = _clearing_factors(matrix, integer_rows(model))
    is_whole = factors > 0
    if not is_whole.any():
        return model, noise
    whole = np.rint(matrix.data * factors[rows]).astype(np.int64)
    divisors = np.maximum(by_row(np.gcd, matrix, np.abs(whole), 0), 1)
    factors = np.where(is_whole, factors / divisors, 1.0)

    def floored(sides: Floats) -> Floats:
        room = np.minimum(1e-9 + factors * (noise + 8 * ROUNDING * np.abs(sides)), 0.25)
        return np.where(is_whole, np.floor(sides * factors + room), sides)

    reduced = replace(
        model,
        matrix=with_entries(matrix, np.where(is_whole[rows], whole / divisors[rows], matrix.data)),
        row_lower=-floored(-model.row_lower) + 0.0,
        row_upper=floored(model.row_upper),
    )
    return reduced, np.where(is_whole, 0.0, noise)


def _clearing_factors(matrix: csr_array, wanted: Flags) -> Floats:
    """For each wanted row, the least power of ten that makes its entries whole; 0 if none does."""
    factors, places = np.zeros(matrix.shape[0]), np.flatnonzero(wanted)
    for power in range(23):
        if not len(places):
            break
        part = csr_array(matrix[places])
        scaled = np.abs(part.data) * 10.0**power
        fits = ~rows_with(part, scaled > (_LARGEST_WHOLE if power else 2.0**52))
        is_whole = ~rows_with(part, np.abs(scaled - np.rint(scaled)) > 2 * ROUNDING * scaled)
        factors[places[fits & is_whole]] = 10.0**power
        places = places[fits & ~is_whole]
    return factors


def rows_as_bounds(model: Model, noise: Floats) -> tuple[Model, Floats]:
    """Rows of one continuous variable become its bounds. Some tools write every bound as a row."""
    matrix, rows = model.matrix, np.flatnonzero(np.diff(model.matrix.indptr) == 1)
    rows = rows[~(model.integer | model.semi)[matrix.indices[matrix.indptr[rows]]]]
    entries, columns = matrix.data[matrix.indptr[rows]], matrix.indices[matrix.indptr[rows]]
    ends = model.row_lower[rows] / entries, model.row_upper[rows] / entries
    lower, upper = model.lower.copy(), model.upper.copy()
    np.maximum.at(lower, columns, np.where(entries > 0, *ends))
    np.minimum.at(upper, columns, np.where(entries > 0, *ends[::-1]))
    # Where the bounds cross, if only by rounding, the rows stay for a solver to judge.
    holds = lower <= upper
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    row_lower[rows[holds[columns]]], row_upper[rows[holds[columns]]] = -np.inf, np.inf
    lower, upper = np.where(holds, (lower, upper), (model.lower, model.upper))
    bounded = replace(model, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)
    return drop_idle_rows(bounded, noise)


def drop_idle_rows(model: Model, noise: Floats) -> tuple[Model, Floats]:
    """Free each side that the variables' bounds already keep, and drop the rows left with none."""
    least, most = activity_range(model.matrix, *model.hull)
    room = np.where(np.diff(model.matrix.indptr) == 0, noise, 0.0)
    idle_below, idle_above = model.row_lower <= least + room, model.row_upper >= most - room
    is_range = model.row_lower < model.row_upper
    kept = np.flatnonzero(~(idle_below & idle_above))
    lean = replace(
        model,
        rows=model.rows if len(kept) == len(noise) else [model.rows[i] for i in kept.tolist()],
        matrix=csr_array(model.matrix[kept]),
        row_lower=np.where(idle_below & is_range, -np.inf, model.row_lower)[kept],
        row_upper=np.where(idle_above & is_range, np.inf, model.row_upper)[kept],
    )
    return lean, noise[kept]


def tighten_big_ms(model: Model, noise: Floats) -> tuple[Model, Floats]:
    """Shrink the coefficient of an integer that switches its row off with room to spare.

    If the row a.x <= b can be exceeded by at most e, an integer with |a| > e satisfies it by taking
    one step from its worst bound. A coefficient of size e does the same, provided that the side
    moves so that nothing changes at that bound (Savelsbergh, ORSA Journal on Computing 6, 1994).
    """
    matrix, rows = model.matrix, row_numbers(model.matrix)
    lower, upper = whole_bounds(model, *model.hull)  # from a bound of 5.5, the step is only a half
    is_upper = np.isinf(model.row_lower)
    signs = np.where(is_upper, 1.0, -1.0)
    sides, entries = (
        np.where(is_upper, model.row_upper, -model.row_lower),
        matrix.data * signs[rows],
    )
    worst = np.where(entries > 0, upper[matrix.indices], lower[matrix.indices])
    mass = by_row(np.add, matrix, np.abs(entries * worst), 0.0)
    excess = by_row(np.add, matrix, entries * worst, 0.0) - sides
    is_exact = whole_rows(model) & (mass < 2.0**52)
    enough = np.where(is_exact, excess, 1.0625 * (excess + noise + 8 * ROUNDING * mass))
    usable = (is_upper | np.isinf(model.row_upper)) & (excess > 0)
    big = model.integer[matrix.indices] & usable[rows]
    big &= np.abs(entries) > _WORTH_TIGHTENING * enough[rows]
    if not big.any():
        return model, noise
    smaller = np.where(big, np.copysign(enough[rows], entries), entries)
    worst = np.where(big, worst, 0.0)
    # The large terms go first, since they cancel most of the side exactly.
    sides -= by_row(np.add, matrix, entries * worst, 0.0)
    error = ROUNDING * by_row(np.add, matrix, np.abs(entries * worst), 0.0)
    sides = as_meant(sides, error * ~integer_rows(model))
    sides += by_row(np.add, matrix, smaller * worst, 0.0)
    changed = rows_with(matrix, big)
    tight = replace(
        model,
        matrix=with_entries(matrix, smaller * signs[rows]),
        row_lower=np.where(changed & ~is_upper, -sides, model.row_lower),
        row_upper=np.where(changed & is_upper, sides, model.row_upper),
    )
    return tight, noise + error
