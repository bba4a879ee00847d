"""A model as the solvers see it, and the way back to the user's own variables."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.problems.preparation.bounds import bounds_for_solvers, implied_bounds
from pareto.problems.preparation.entries import (
    ROUNDING,
    as_meant,
    by_row,
    moved_sides,
    row_numbers,
    with_entries,
)
from pareto.problems.preparation.offsets import remove_shared_costs
from pareto.problems.preparation.rows import (
    drop_idle_rows,
    integer_rows,
    reduce_whole_rows,
    rows_as_bounds,
    tighten_big_ms,
)
from pareto.problems.preparation.scaling import column_scales, row_scales, typical_sizes
from pareto.problems.preparation.totals import Totals, substitute_totals

_FAR_FROM_ZERO = 1000.0
# Solvers have been seen to rule out real solutions beyond these.
_TRUSTED_SPREAD, _TRUSTED_INTEGER = 1e5, 1e6


@dataclass(frozen=True)
class Focus:
    """What an earlier look at the front has shown."""

    limits: Floats  # no point that is wanted is worse; in the user's units, signed for minimising
    solutions: Floats  # one a row, in the user's variables: the sizes that matter


@dataclass(frozen=True)
class Prepared:
    original: Model
    model: Model
    # The user's variables are shift + scale * x, and then the totals, from the last to the first.
    shift: Floats
    scale: Floats
    totals: list[Totals]
    sizes: Floats  # typical of the prepared variables
    reach: tuple[Floats, Floats]  # bounds that hold the front, though solvers may not be told so
    focus: Focus | None

    def restore(self, x: Floats) -> Floats:
        theirs = self.shift + self.scale * x
        for totals in reversed(self.totals):
            theirs[totals.columns] = totals.constants + totals.terms @ theirs
        return np.asarray(np.clip(theirs, *self.original.hull) + 0.0)

    def reduce(self, theirs: Floats) -> Floats:
        x = (theirs - self.shift) / self.scale
        for totals in self.totals:
            x[totals.columns] = 0.0
        return np.asarray(x)

    def violation(self, x: Floats, accuracy: float, floor: float = 1.0) -> float:
        """The worse of `Model.violation` here and in the user's own model."""
        theirs = self.original.violation(self.restore(x), accuracy, floor * self._units)
        return max(theirs, self.model.violation(x, accuracy, floor))

    @cached_property
    def _units(self) -> Floats:
        """How far each of the user's variables moves when ours move by 1."""
        units = self.scale + 1e-6 * np.abs(self.shift)
        for totals in reversed(self.totals):
            units[totals.columns] = abs(totals.terms) @ units + 1e-6 * np.abs(totals.constants)
        return np.asarray(units)

    @cached_property
    def _spreads(self) -> Floats:
        """For each row, its largest term over its smallest."""
        matrix = self.model.matrix
        sizes = np.where(self.model.integer, 1.0, self.sizes)
        terms = np.abs(matrix.data) * sizes[matrix.indices]
        return by_row(np.maximum, matrix, terms, 1.0) / by_row(np.minimum, matrix, terms, 1.0)

    @cached_property
    def is_delicate(self) -> bool:
        """Whether one solver's word is too little for these numbers."""
        is_large = self.model.integer & (self.sizes > _TRUSTED_INTEGER)
        return bool(is_large.any() or self._spreads.max(initial=1.0) > _TRUSTED_SPREAD)

    def weakest_place(self) -> str:
        """The part of the user's model that is hardest on a solver, and what to do about it."""
        model, spreads = self.model, self._spreads
        if spreads.max(initial=1.0) < 100:
            column = int(np.argmax((self.sizes * self.scale)[: len(model.variables)]))
            return (
                f"The largest variable is {model.variables[column]!r}. Give it tighter bounds or "
                "larger units, or try the other solver"
            )
        row = model.matrix[[place := int(spreads.argmax())]]
        column = row.indices[np.argmax(np.abs(row.data) * self.sizes[row.indices])]
        return (
            f"In the row {model.rows[place]!r}, the term of {model.name_of(column)!r} is "
            f"{spreads[place]:.0e} times the smallest. Lower that coefficient, or bound the row's "
            "variables"
        )


def prepare(original: Model, focus: Focus | None = None) -> Prepared:
    """Columns keep their origin, or also their units, where parts beyond the arrays use them."""
    with np.errstate(invalid="ignore", over="ignore"):  # infinite bounds and sides
        return _prepare(original, focus)


def _prepare(original: Model, focus: Focus | None) -> Prepared:
    model = replace(original, matrix=with_entries(original.matrix, original.matrix.data))
    if not model.extras:  # a range that holds 0 is plain; HiGHS would solve an LP and give no bound
        model = replace(model, semi=model.semi & ((model.lower > 0) | (model.upper < 0)))
    model, noise = rows_as_bounds(*reduce_whole_rows(model, np.zeros(len(model.rows))))
    model, noise, totals = substitute_totals(model, noise)
    if totals:
        model, noise = reduce_whole_rows(_with_sides_as_meant(model, noise), noise)
    model, limits = remove_shared_costs(model), np.full(2, np.inf)
    if focus:
        limits = focus.limits - model.signs * model.constants
        limits += 1e-13 * (np.abs(focus.limits) + np.abs(model.constants))
    lower, upper = implied_bounds(model, noise, limits)
    told = bounds_for_solvers(model, lower, upper)
    model = replace(model, lower=told[0], upper=told[1])
    shift = _shift(model, lower, upper)
    # A side that still holds a big-M would lose the last digits of a continuous variable's shift.
    later = np.where(model.integer | (model.lower == model.upper), 0.0, shift)
    model, noise = reduce_whole_rows(*_shifted(model, noise, shift - later))
    model, noise = reduce_whole_rows(*tighten_big_ms(*drop_idle_rows(model, noise)))
    if later.any():
        model, noise = _shifted(model, noise, later)
    room = noise * integer_rows(model)
    model = replace(model, row_lower=model.row_lower - room, row_upper=model.row_upper + room)
    lower, upper = lower - shift, upper - shift
    sizes = typical_sizes(model, lower, upper)
    for square in model.squares:
        sizes[square.column] = sizes @ abs(square.terms) @ sizes / square.terms.nnz
    if focus:
        sizes = _as_seen(model, sizes, np.abs(focus.solutions - shift))
    scale = column_scales(model, sizes)
    reach = (lower / scale, upper / scale)
    scaled = _scaled(model, scale, sizes / scale)
    return Prepared(original, scaled, shift, scale, totals, sizes / scale, reach, focus)


def _shift(model: Model, lower: Floats, upper: Floats) -> Floats:
    """Fixed variables move to 0, and so does the near end of a range that is far from it."""
    near = np.clip(0.0, model.lower, model.upper)
    is_fixed = model.lower == model.upper
    implied = np.clip(0.0, lower, upper)
    is_narrow = np.abs(implied) > _FAR_FROM_ZERO * np.maximum(upper - lower, 1e-6 * np.abs(implied))
    is_narrow &= upper - lower > 1e3 * ROUNDING * np.abs(implied)
    shift = np.where(is_fixed | (np.abs(near) >= _FAR_FROM_ZERO), near, 0.0)
    shift = np.where(is_narrow & ~model.integer & model.is_lp & (shift == 0), implied, shift)
    return np.where(~model.semi & (not model.extras) & (model.lower <= model.upper), shift, 0.0)


def _shifted(model: Model, noise: Floats, shift: Floats) -> tuple[Model, Floats]:
    error = ROUNDING * (abs(model.matrix) @ np.abs(shift))
    model, noise = moved_sides(model, noise, shift)
    model = _with_sides_as_meant(model, error)
    lower, upper = model.lower - shift, model.upper - shift
    counts = (lower != 0) | (upper != 0)
    matrix = with_entries(model.matrix, model.matrix.data * counts[model.matrix.indices])
    return replace(
        model, lower=lower, upper=upper, matrix=matrix, costs=model.costs * counts
    ), noise


def _with_sides_as_meant(model: Model, error: Floats) -> Model:
    error = error * ((model.row_lower < model.row_upper) & ~integer_rows(model))
    below, above = -as_meant(-model.row_lower, error), as_meant(model.row_upper, error)
    return replace(model, row_lower=below, row_upper=above)


def _as_seen(model: Model, sizes: Floats, solutions: Floats) -> Floats:
    """No variable matters beyond the size at which it alone outweighs an objective."""
    seen, costs = solutions.max(axis=0) * (model.lower < model.upper), np.abs(model.costs)
    for cost, mass in zip(costs, (solutions @ costs.T).max(axis=0), strict=True):
        if mass:
            sizes = np.minimum(sizes, mass / np.maximum(cost, 1e-300 * mass))
    return np.asarray(np.maximum(sizes, np.maximum(seen, model.integer)))


def _scaled(model: Model, scale: Floats, sizes: Floats) -> Model:
    matrix, units = model.matrix, diags_array(scale)
    model = replace(
        model,
        matrix=with_entries(matrix, matrix.data * scale[matrix.indices]),
        costs=model.costs * scale,
        lower=model.lower / scale,
        upper=model.upper / scale,
        native=model.native and replace(model.native, scale=scale),
        squares=tuple(
            replace(square, terms=csr_array(units @ square.terms @ units) / scale[square.column])
            for square in model.squares
        ),
    )
    rows, matrix = row_scales(model, sizes), model.matrix
    return replace(
        model,
        matrix=with_entries(matrix, matrix.data / rows[row_numbers(matrix)]),
        row_lower=model.row_lower / rows,
        row_upper=model.row_upper / rows,
    )
