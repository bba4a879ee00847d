"""A model with two objectives, as arrays that any solver can take."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Flags, Floats
from pareto.problems.objective import Objective


@dataclass(frozen=True)
class Native:
    """The gurobipy model behind the arrays, with whatever the arrays cannot hold."""

    model: Any  # our own copy, with no objective
    extras: tuple[str, ...] = ()  # its parts beyond the arrays, by name
    original: Any = None  # the model that the callback was written for
    callback: Callable[[Any, int], None] | None = None
    is_opaque: bool = False  # some of those parts cannot be rewritten for other units
    scale: Floats | None = None  # its variables are the arrays' times this


@dataclass(frozen=True)
class Square:
    """A helper column that stands for the quadratic part of an objective: x @ terms @ x."""

    column: int
    terms: csr_array


@dataclass(frozen=True)
class Model:
    """Optimise `costs @ x + constants` subject to `row_lower <= matrix @ x <= row_upper`."""

    objectives: tuple[Objective, Objective]
    costs: Floats  # one row for each objective, in the user's sign
    constants: Floats
    variables: list[str]  # columns past the end of this list are helpers of ours
    lower: Floats
    upper: Floats
    integer: Flags
    semi: Flags  # may also be 0, outside its bounds
    rows: list[str]
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    native: Native | None = None
    squares: tuple[Square, ...] = ()
    substituted: frozenset[str] = frozenset()  # fixed variables whose values are in coefficients

    @property
    def extras(self) -> tuple[str, ...]:
        return self.native.extras if self.native else ()

    @cached_property
    def is_lp(self) -> bool:
        return not (self.extras or self.integer.any() or self.semi.any())

    @cached_property
    def is_pure_integer(self) -> bool:
        return bool((self.integer | (self.lower == self.upper)).all())

    @property
    def varies(self) -> Flags:
        """For each variable, whether it can take more than one value."""
        return (self.lower < self.upper) | self.semi

    @property
    def is_curved(self) -> bool:
        return any("quadratic" in part or "nonlinear" in part for part in self.extras)

    @cached_property
    def signs(self) -> Floats:
        return np.array([objective.sign for objective in self.objectives])

    @cached_property
    def minimised(self) -> Floats:
        return self.signs[:, None] * self.costs

    @cached_property
    def hull(self) -> tuple[Floats, Floats]:
        """The bounds, widened to 0 for semi-continuous variables."""
        return (
            np.where(self.semi, np.minimum(self.lower, 0), self.lower),
            np.where(self.semi, np.maximum(self.upper, 0), self.upper),
        )

    @cached_property
    def origin(self) -> Floats:
        """What the constants and the fixed variables add to each objective."""
        fixed = np.where((self.lower == self.upper) & ~self.semi, self.lower, 0.0)
        return np.asarray(self.constants + self.costs @ fixed)

    def name_of(self, column: int) -> str:
        return self.variables[column] if column < len(self.variables) else "the quadratic part"

    def least(self, costs: Floats) -> float:
        """The lowest sum that the variables' bounds allow."""
        lower, upper = self.hull
        return float(costs[costs > 0] @ lower[costs > 0] + costs[costs < 0] @ upper[costs < 0])

    def rounded(self, x: Floats, dust: float = 1e-13) -> Floats:
        """A solver's answer without its noise on integers, around zero and beyond the bounds."""
        x = np.where(self.integer, np.rint(x), np.where(np.abs(x) < dust, 0.0, x))
        is_off = self.semi & (np.abs(x) < np.abs(x - np.clip(x, self.lower, self.upper)))
        x = np.where(is_off, 0.0, np.clip(x, self.lower, self.upper)) + 0.0
        for square in self.squares:
            value = x @ square.terms @ x
            x[square.column] = np.rint(value) if self.integer[square.column] else value
        return x

    def violation(self, x: Floats, accuracy: float = 1e-7, units: Floats | float = 1.0) -> float:
        """The largest breach of a row, as a share of what its own terms could explain.

        Terms on integers are exact but for the last bits. A continuous variable may be off by the
        `accuracy`, as a share of its value and its unit.
        """
        if not np.isfinite(x).all():  # NaN would pass every comparison below
            return np.inf
        activity, size = self.matrix @ x, np.abs(x)
        breach = np.maximum(self.row_lower - activity, activity - self.row_upper)
        if not (breach > 0).any():
            return 0.0
        is_exact = self.integer | (self.lower == self.upper)
        doubt = np.where(is_exact, 0.0, accuracy * (size + units))
        allowed = self._magnitudes @ (doubt + 1e-14 * size) + 2e-9 * self.smallest_entries
        return float(np.max(breach / np.maximum(allowed, 1e-200)))

    @cached_property
    def _magnitudes(self) -> csr_array:
        return abs(self.matrix)

    @cached_property
    def smallest_entries(self) -> Floats:
        """For each row of integers, the size of its least coefficient. For other rows, 0."""
        matrix, smallest = self._magnitudes, np.full(len(self.row_lower), np.inf)
        counts = self.integer[matrix.indices] & (matrix.data > 0)
        rows = np.repeat(np.arange(len(smallest)), np.diff(matrix.indptr))
        np.minimum.at(smallest, rows[counts], matrix.data[counts])
        is_mixed = matrix @ (~self.integer & (self.lower < self.upper)) > 0
        return np.where(np.isinf(smallest) | is_mixed, 0.0, smallest)

    def digest(self) -> str:
        """A hash of the numbers, the same from whichever kind of file they came."""
        digest = hashlib.sha256(repr([each.sense for each in self.objectives]).encode())
        parts = (self.costs, self.constants, self.lower, self.upper, self.integer, self.semi)
        rows = (self.matrix.data, self.matrix.indices, self.matrix.indptr)
        for array in (*parts, *rows, self.row_lower, self.row_upper):
            digest.update((array.astype(float) + 0.0).tobytes())
        if self.native and self.extras:
            digest.update(repr((self.extras, self.native.model.Fingerprint)).encode())
        return digest.hexdigest()
