"""The exact front of a two-objective LP, by the parametric simplex method on whole numbers."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from .model import Number


class Unbounded(Exception):
    """An objective can improve without limit."""


class Tableau:
    """Minimises two costs over x >= 0, subject to rows `coefficients . x <= side`.

    Each line is kept as whole numbers, and so only up to a positive factor. No choice of pivot
    depends on those factors. Ties go to the least index, which rules out cycling (Bland's rule).
    """

    def __init__(
        self, rows: Sequence[tuple[Sequence[Number], Number]], costs: Sequence[Sequence[Number]]
    ) -> None:
        self._variables = len(costs[0])
        self._columns = range(self._variables + len(rows))
        self._basis = list(self._columns[self._variables :])
        self._rows = []
        for index, (coefficients, side) in enumerate(rows):
            *left, right = _whole([*coefficients, side])
            self._rows.append([*left, *(int(i == index) for i in range(len(rows))), right])
        self._costs = [_whole(cost) + [0] * (len(rows) + 1) for cost in costs]

    def make_feasible(self) -> bool:
        """Pivot negative variables out of the basis; False if the rows cannot all hold."""
        while negative := [i for i, row in enumerate(self._rows) if row[-1] < 0]:
            leaving = min(negative, key=self._basis.__getitem__)
            entering = next((j for j in self._columns if self._rows[leaving][j] < 0), None)
            if entering is None:
                return False
            self._pivot(leaving, entering)
        return True

    def efficient_vertices(self) -> Iterator[list[Fraction]]:
        """From a feasible basis, walk the front from the best first cost to the best second."""
        first, second = self._costs
        while better := [j for j in self._columns if (first[j], second[j]) < (0, 0)]:
            self._enter(better[0])
        yield self._solution()
        while better := [j for j in self._columns if second[j] < 0]:
            self._enter(min(better, key=lambda j: Fraction(first[j], -second[j])))
            yield self._solution()

    def _enter(self, column: int) -> None:
        limits = [
            (Fraction(row[-1], row[column]), self._basis[i], i)
            for i, row in enumerate(self._rows)
            if row[column] > 0
        ]
        if not limits:
            raise Unbounded
        self._pivot(min(limits)[2], column)

    def _pivot(self, index: int, column: int) -> None:
        pivot = self._rows[index]
        if pivot[column] < 0:
            pivot[:] = [-entry for entry in pivot]
        scale = pivot[column]
        for line in (*self._rows, *self._costs):
            if line is not pivot and (factor := line[column]):
                combined = [a * scale - b * factor for a, b in zip(line, pivot, strict=True)]
                divisor = math.gcd(*combined) or 1
                line[:] = [entry // divisor for entry in combined]
        self._basis[index] = column

    def _solution(self) -> list[Fraction]:
        values = [Fraction()] * self._variables
        for column, row in zip(self._basis, self._rows, strict=True):
            if column < self._variables:
                values[column] = Fraction(row[-1], row[column])
        return values


def _whole(numbers: Sequence[Number]) -> list[int]:
    common = math.lcm(*(number.denominator for number in numbers))
    return [number.numerator * (common // number.denominator) for number in numbers]
