"""Plain vectors, and the matrix's columns."""

from pareto.arrays import Floats
from pareto.runtime.compiling import step
from pareto.solvers.branch_and_bound.kernels.state import Matrix


@step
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
