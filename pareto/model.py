"""A model with two objectives, as arrays that any solver can take."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Objective:
    name: str
    sense: str = "min"
    unit: str = ""

    @property
    def sign(self) -> float:
        """The factor that turns it into an objective to minimise."""
        return 1.0 if self.sense == "min" else -1.0


@dataclass(frozen=True)
class Native:
    """The gurobipy model behind the arrays, with whatever the arrays cannot hold."""

    model: Any  # our own copy, with no objective
    extras: tuple[str, ...] = ()  # its parts beyond the arrays, by name
    original: Any = None  # the model that the callback was written for
    callback: Callable[[Any, int], None] | None = None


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

    @property
    def extras(self) -> tuple[str, ...]:
        return self.native.extras if self.native else ()

    @cached_property
    def is_lp(self) -> bool:
        return not (self.extras or self.integer.any() or self.semi.any())

    def least(self, costs: Floats) -> float:
        """The lowest sum that the variables' bounds allow."""
        lower = np.where(self.semi, np.minimum(self.lower, 0), self.lower)
        upper = np.where(self.semi, np.maximum(self.upper, 0), self.upper)
        return float(costs[costs > 0] @ lower[costs > 0] + costs[costs < 0] @ upper[costs < 0])

    def rounded(self, x: Floats) -> Floats:
        """A solver's answer without its noise on integers and around zero."""
        return np.where(self.integer, np.rint(x), np.where(np.abs(x) < 1e-13, 0.0, x)) + 0.0

    def violation(self, x: Floats) -> float:
        """The largest breach of a row, as a share of what rounding errors could explain."""
        activity = self.matrix @ x
        breach = np.maximum(self.row_lower - activity, activity - self.row_upper)
        return float(np.max(breach / (1e-6 + self._noise @ np.abs(x)), initial=0.0))

    @cached_property
    def _noise(self) -> csr_array:
        # Terms on integers are exact but for the last bits; the others carry a solver's tolerance.
        return csr_array(abs(self.matrix).multiply(np.where(self.integer, 1e-14, 1e-7)))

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
