"""The exact front of a small model: every integer assignment, and the LP front of each."""

import copy
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from .geometry import Piece, envelope, pieces_of
from .model import Model, Point, Row, Terms, Values, activity
from .simplex import Unbounded
from .slices import Slices

# A row decided by less than this share of its terms is a matter of opinion in floating point.
# Whole numbers of 1e9 differ by little more, so rows of integers alone get the finer limit.
CLOSE_CALL = Fraction(1, 10**8)
CLOSE_CALL_ON_INTEGERS = Fraction(2, 10**12)


class CloseCall(Exception):
    """Some assignment holds or fails by so little that a sweep could fairly decide otherwise."""


@dataclass(frozen=True)
class Truth:
    """`sizes` is each objective's largest sum of term sizes on the front."""

    kind: Literal["front", "infeasible", "unbounded"]
    pieces: tuple[Piece, ...] = ()
    sizes: Point = (Fraction(), Fraction())

    @property
    def vertices(self) -> list[Point]:
        return sorted({end for piece in self.pieces for end in piece})

    @property
    def ranges(self) -> Point:
        first, second = (max(axis) - min(axis) for axis in zip(*self.vertices, strict=True))
        return first, second


def solve(original: Model) -> Truth:
    model = _without_totals(original)
    slices = Slices(model, [row for row in model.rows if not model.all_integer(row.terms)])
    chains: dict[Piece, list[Values]] = {}
    for integers in _assignments(model):
        try:
            solutions = slices.front(integers)
        except Unbounded:
            return Truth("unbounded")
        if solutions:
            for piece in pieces_of([model.point(solution) for solution in solutions]):
                chains.setdefault(piece, solutions)
        elif slices.feasible_within(integers, CLOSE_CALL):
            raise CloseCall
    if not chains:
        return Truth("infeasible")
    front = envelope(list(chains))
    ends = {end for piece in front for end in piece}
    # The front's lexicographic ends are always ends of a slice's piece, so this is never empty.
    efficient = [s for piece, chain in chains.items() if ends.intersection(piece) for s in chain]
    first, second = map(max, zip(*map(original.sizes, efficient), strict=True))
    return Truth("front", tuple(front), (first, second))


def _without_totals(original: Model) -> Model:
    """Eliminate the totals that equations define, which spares pure integer models any LP.

    A total is declared integer only where its terms make it so.
    """
    model = copy.deepcopy(original)
    for row in list(model.rows):
        if not (total := row.defines) or row.relation != "=":
            continue
        model.rows.remove(row)
        variable = model.variables.pop(total)
        if variable.lower is not None:
            model.add_row({total: 1}, ">=", variable.lower)
        if variable.upper is not None:
            model.add_row({total: 1}, "<=", variable.upper)
        for other in model.rows:
            other.side -= _substitute(other.terms, total, row)
        for objective in model.objectives:
            objective.constant += _substitute(objective.terms, total, row)
    return model


def _substitute(terms: Terms, total: str, definition: Row) -> Fraction:
    """Replace the total in `terms`, and return the constant that this leaves."""
    factor = terms.get(total, 0) / definition.terms[total]
    for name, coefficient in definition.terms.items():
        terms[name] = terms.get(name, 0) - factor * coefficient
        if not terms[name]:
            del terms[name]
    return factor * definition.side


def _assignments(model: Model) -> Iterator[Values]:
    """The integer values that satisfy every row of integers alone."""
    names = [name for name, variable in model.variables.items() if variable.integer]
    domains = [_domain(model, name) for name in names]
    largest = {n: max(abs(d.start), abs(d.stop - 1)) for n, d in zip(names, domains, strict=True)}
    checks = []
    for row in model.rows:
        if model.all_integer(row.terms):
            unit = math.lcm(row.side.denominator, *(c.denominator for c in row.terms.values()))
            size = abs(row.side) + sum(abs(c) * largest[name] for name, c in row.terms.items())
            coefficients = [int(row.terms.get(name, 0) * unit) for name in names]
            close = int(CLOSE_CALL_ON_INTEGERS * size * unit)
            checks.append((coefficients, row.relation, int(row.side * unit), close))
    for values in itertools.product(*domains):
        for coefficients, relation, side, close in checks:
            over = sum(c * value for c, value in zip(coefficients, values, strict=True)) - side
            if 0 < abs(over) <= close:
                raise CloseCall
            if (over > 0 and relation != ">=") or (over < 0 and relation != "<="):
                break
        else:
            yield dict(zip(names, values, strict=True))


def _domain(model: Model, name: str) -> range:
    """An integer without an upper bound must occur in a `<=` row of positive coefficients."""
    variable = model.variables[name]
    assert variable.lower is not None
    upper = variable.upper
    if upper is None:
        lowest = {n: v.lower for n, v in model.variables.items() if v.lower is not None}
        upper = variable.lower + min(
            (row.side - activity(row.terms, lowest)) / row.terms[name]
            for row in model.rows
            if row.relation == "<=" and name in row.terms
            if all(c > 0 and other in lowest for other, c in row.terms.items())
        )
    return range(math.ceil(variable.lower), math.floor(upper) + 1)
