"""Checks one reported solution against the original model, in exact arithmetic."""

from collections.abc import Iterator
from fractions import Fraction

from .model import Model, Point, Row, Terms, activity

ULPS = Fraction(8, 2**52)
VALUE_SHARE = Fraction(1, 10**9)
ROW_SHARE = Fraction(1, 10**6)
INTEGER_ROW_SHARE = Fraction(1, 10**12)
INTEGRALITY = Fraction(1, 10**6)


def solution_faults(model: Model, solution: Terms, point: Point) -> Iterator[str]:
    """What the solution breaks, and whether it is worth the point that it is listed with."""
    for name in solution.keys() - model.variables.keys():
        yield f"sets {name}, which is not in the model"
    for name, variable in model.variables.items():
        value = solution.get(name, Fraction())
        if variable.integer and abs(value - round(value)) > INTEGRALITY:
            yield f"has the integer {name} at {float(value)!r}"
    for name, row in _rows_and_bounds(model):
        scale = abs(row.side) + sum(abs(c * solution.get(n, 0)) for n, c in row.terms.items())
        excess = row.excess(activity(row.terms, solution))
        if excess > scale * (INTEGER_ROW_SHARE if model.all_integer(row.terms) else ROW_SHARE):
            yield f"breaks {name} by {float(excess):.3g}, on a scale of {float(scale):.3g}"
    worth, sizes = model.point(solution), model.sizes(solution)
    for axis, objective in enumerate(model.objectives):
        share = ULPS if model.all_integer(objective.terms) else VALUE_SHARE
        if abs(worth[axis] - point[axis]) > share * sizes[axis]:
            yield f"is worth {float(objective.sign * worth[axis])!r} in objective {axis + 1}"


def _rows_and_bounds(model: Model) -> Iterator[tuple[str, Row]]:
    for index, row in enumerate(model.rows):
        yield f"row r{index}", row
    for name, variable in model.variables.items():
        if variable.lower is not None:
            yield f"the lower bound of {name}", Row({name: Fraction(1)}, ">=", variable.lower)
        if variable.upper is not None:
            yield f"the upper bound of {name}", Row({name: Fraction(1)}, "<=", variable.upper)
