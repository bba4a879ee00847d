"""Products and sums of vectors, dense and sparse."""

import numba

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.state import Matrix

# Sums that may be taken in any order run several terms at a time. No proof uses them.
_any_order = numba.njit(
    fastmath={"reassoc", "contract"}, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
)


@_any_order
def dot(left: Floats, right: Floats, size: int) -> float:
    total = 0.0
    for k in range(size):
        total += left[k] * right[k]
    return total


@_any_order
def add_multiple(target: Floats, times: float, source: Floats, size: int) -> None:
    for k in range(size):
        target[k] += times * source[k]


@_any_order
def copy(target: Floats, source: Floats, size: int) -> None:
    for k in range(size):
        target[k] = source[k]


@step
def column_times(matrix: Matrix, column: int, vector: Floats) -> float:
    total = 0.0
    for k in range(matrix.start[column], matrix.start[column + 1]):
        total += matrix.entry[k] * vector[matrix.row[k]]
    return total


@step
def add_column(matrix: Matrix, column: int, times: float, vector: Floats) -> None:
    for k in range(matrix.start[column], matrix.start[column + 1]):
        vector[matrix.row[k]] += times * matrix.entry[k]
