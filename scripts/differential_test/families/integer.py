"""Pure integer models."""

from fractions import Fraction

from ..draws import Draws
from ..model import Model, activity
from .rows import add_cut, inner_point, share_of


def knapsack(draws: Draws) -> Model:
    """Projects within budgets. Some can be repeated, with only a budget to bound them."""
    model = Model()
    if draws.chance(0.3):
        names = [model.add_variable("lots", 0, None, True) for _ in range(draws.randint(2, 3))]
        weights = {name: Fraction(draws.randint(4, 12)) for name in names}
        model.add_row(weights, "<=", draws.randint(12, 30))
    else:
        names = [model.add_binary("take") for _ in range(draws.randint(3, 8))]
        for _ in range(draws.randint(1, 2)):
            weights = draws.terms(names, 0, 1)
            model.add_row(weights, "<=", share_of(weights, draws))
    model.add_objective(draws.terms(names, 0, draws.choice([1, 2, 6, 9])), maximised=True)
    model.add_objective(draws.terms(names, 0, draws.choice([1, 2, 6])), draws.chance(0.6))
    return model


def general(draws: Draws) -> Model:
    """Small integers of either sign, sometimes with an equation."""
    model, names = _narrow_box(draws, [draws.randint(-3, 2) for _ in range(draws.randint(3, 4))])
    for _ in range(2):
        model.add_objective(draws.terms(names, 0, draws.choice([0, 2, 5]), negative=0.5))
    return model


def large_values(draws: Draws) -> Model:
    """Integers of 1e6 to 1e9 that can each move by a few units."""
    model, names = _narrow_box(draws, _large_starts(draws))
    most = draws.choice([10, 100, 10_000, 100_000])
    for _ in range(2):
        model.add_objective(draws.whole_terms(names, most, negative=0.5))
    return model


def tiny_rows(draws: Draws) -> Model:
    """A limit on probabilities, whose every term is below a solver's absolute tolerance."""
    model = Model()
    names = [model.add_binary("take") for _ in range(draws.randint(3, 7))]
    exponent = draws.randint(-8, -6)
    risks = draws.terms(names, exponent, exponent)
    model.add_row(risks, "<=", share_of(risks, draws))
    if draws.chance(0.3):
        gains = draws.terms(draws.some(names), exponent, exponent)
        model.add_row(gains, ">=", share_of(gains, draws) / 2)
    for _ in range(2):
        model.add_objective(draws.whole_terms(names, 30), maximised=True)
    return model


def full_precision(draws: Draws) -> Model:
    """Coefficients that a program computed, with all the digits of a double."""
    starts = _large_starts(draws) if draws.chance(0.4) else [0] * draws.randint(3, 4)
    model, names = _narrow_box(draws, starts)
    if not any(starts):
        weights = {name: Fraction(repr(draws.uniform(1, 9))) for name in names}
        model.add_row(weights, "<=", draws.between(12, 30))
    for sign in (1, -1):
        model.add_objective({n: sign * Fraction(repr(draws.uniform(1, 30))) for n in names})
    return model


def near_equal_costs(draws: Draws) -> Model:
    """A fixed number of choices among offers whose huge prices differ in the last digits."""
    model = Model()
    names = [model.add_binary("offer") for _ in range(draws.randint(4, 8))]
    model.add_row(dict.fromkeys(names, 1), draws.choice(["=", ">="]), draws.randint(1, 3))
    for huge in (True, draws.chance(0.4)):
        base = draws.amount(6, 11) if huge else 0
        step = draws.choice([Fraction(1, 100), Fraction(1), Fraction(1), Fraction(100)])
        model.add_objective({name: base + step * draws.randint(1, 99) for name in names})
    return model


def _large_starts(draws: Draws) -> list[int]:
    scale = 10 ** draws.randint(6, 8)
    return [draws.randint(1, 10) * scale for _ in range(draws.randint(2, 4))]


def _narrow_box(draws: Draws, starts: list[int]) -> tuple[Model, list[str]]:
    model = Model()
    names = [model.add_variable("n", low, low + draws.randint(1, 4), True) for low in starts]
    point = inner_point(model, draws)
    for _ in range(draws.randint(1, 2)):
        add_cut(model, draws, draws.whole_terms(names, 9, negative=0.4), point)
    if draws.chance(0.15):
        terms = draws.whole_terms(draws.some(names), 2, negative=0.4)
        model.add_row(terms, "=", activity(terms, point))
    return model, names
