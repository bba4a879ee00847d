"""Rows that cut a box of variables without emptying it."""

from fractions import Fraction

from ..draws import Draws, rounded, ten_to
from ..model import Model, Terms, activity


def inner_point(model: Model, draws: Draws) -> Terms:
    """A random solution of the bounds, which must be finite."""
    point = {}
    for name, variable in model.variables.items():
        assert variable.lower is not None and variable.upper is not None
        if variable.integer:
            point[name] = Fraction(draws.randint(int(variable.lower), int(variable.upper)))
        else:
            share = draws.between(0.2, 0.8, 2)
            point[name] = variable.lower + share * (variable.upper - variable.lower)
    return point


def add_cut(model: Model, draws: Draws, terms: Terms, point: Terms) -> None:
    """Add an inequality that `point` satisfies, by up to a quarter of the row's swing."""
    swing = Fraction()
    for name, coefficient in terms.items():
        variable = model.variables[name]
        assert variable.lower is not None and variable.upper is not None
        swing += abs(coefficient) * (variable.upper - variable.lower)
    direction = draws.sign()
    side = activity(terms, point) + direction * swing * draws.between(0.03, 0.25)
    unit = ten_to(-40)
    while unit * 1000 < swing:
        unit *= 10
    if model.all_integer(terms) and all(c.denominator == 1 for c in terms.values()):
        unit = max(unit, Fraction(1))
    model.add_row(terms, "<=" if direction > 0 else ">=", round(side / unit) * unit)


def share_of(terms: Terms, draws: Draws) -> Fraction:
    """A capacity that takes about half of the terms."""
    return rounded(sum(terms.values()) * draws.between(0.3, 0.7), draws.randint(2, 5))
