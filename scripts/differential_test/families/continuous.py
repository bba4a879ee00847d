"""LPs, and mixed-integer models without switches."""

from fractions import Fraction

from ..draws import Draws, rounded
from ..model import Model
from .rows import add_cut, inner_point


def box(draws: Draws) -> Model:
    """Bounded variables of one size, up to 1e10, under a few rows."""
    model = Model()
    size = draws.randint(0, 9)
    for _ in range(draws.randint(2, 5)):
        upper = draws.amount(size, size)
        model.add_variable("x", -upper if draws.chance(0.15) else 0, upper)
    return _cut_and_priced(model, draws)


def uneven_sizes(draws: Draws) -> Model:
    """Variables from thousandths to billions in the same rows and objectives."""
    model = Model()
    for _ in range(draws.randint(3, 5)):
        model.add_variable("x", 0, draws.amount(-3, 9))
    return _cut_and_priced(model, draws)


def mixed_box(draws: Draws) -> Model:
    """Small integers beside bounded continuous variables, with coefficients of either sign."""
    model = Model()
    for _ in range(draws.randint(1, 3)):
        lower = draws.choice([0, 0, -1])
        model.add_variable("n", lower, lower + draws.randint(1, 2), integer=True)
    largest = draws.choice([0, 1, 3, 6])
    for _ in range(draws.randint(1, 3)):
        upper = draws.amount(0, largest)
        model.add_variable("x", -upper if draws.chance(0.2) else 0, upper)
    return _cut_and_priced(model, draws)


def dispatch(draws: Draws) -> Model:
    """Fuels that together meet a demand of 1e5 to 1e9 exactly."""
    return _fuels(draws, draws.amount(5, 8) if draws.chance(0.7) else draws.power(5, 9), 1)


def penalised(draws: Draws) -> Model:
    """Unserved demand at 1e6 to 1e9 a unit: never used, used by force, or used at one end."""
    use = draws.choice(["never", "never", "forced", "traded"])
    demand = draws.amount(0, 4)
    model = _fuels(draws, demand, 0)
    if use == "forced":
        for variable in model.variables.values():
            variable.upper = rounded(demand * draws.between(0.1, 0.6), 2)
        fuels = dict.fromkeys(model.variables, 1)
        model.add_row(fuels, "<=", rounded(demand * draws.between(0.3, 0.9), 3))
    shed = model.add_variable("shed", 0, None)
    model.rows[0].terms[shed] = Fraction(1)
    model.objectives[0].terms[shed] = draws.power(6, 9)
    if use != "traded":
        model.objectives[1].terms[shed] = draws.choice([Fraction(2), draws.power(6, 9)])
    return model


def expansion(draws: Draws) -> Model:
    """Whole units of capacity, dispatched over a peak and a base period."""
    model = Model()
    peak = draws.amount(1, 6)
    loads = [peak, rounded(peak * draws.between(0.3, 0.8), 3)]
    hours = [draws.choice([1, 500, 2000]), draws.choice([1, 4000, 6760])]
    cost, carbon = {}, {}
    outputs: list[list[str]] = [[], []]
    for _ in range(2):
        units = model.add_variable("units", 0, draws.randint(2, 3), integer=True)
        rating = rounded(peak * draws.between(0.25, 0.7), 2)
        price, emission = draws.between(5, 120), draws.between(0.02, 1, 2)
        cost[units] = rating * draws.amount(1, 5)
        for period, duration in enumerate(hours):
            output = model.add_variable("output", 0, None)
            model.add_row({output: 1, units: -rating}, "<=", 0)
            cost[output], carbon[output] = price * duration, emission * duration
            outputs[period].append(output)
    for names, load in zip(outputs, loads, strict=True):
        model.add_row(dict.fromkeys(names, 1), draws.choice(["=", ">="]), load)
    model.add_objective(cost)
    model.add_objective(carbon)
    return model


def _fuels(draws: Draws, demand: Fraction, most_limits: int) -> Model:
    """The first row is the demand, and the first fuel alone can meet it."""
    model = Model()
    names = [model.add_variable("fuel", 0, None)]
    for _ in range(draws.randint(1, 4)):
        upper = rounded(demand * draws.between(0.2, 0.9), 2) if draws.chance(0.5) else None
        names.append(model.add_variable("fuel", 0, upper))
    lossy = draws.chance(0.5)
    model.add_row({n: draws.between(0.8, 1, 2) if lossy else 1 for n in names}, "=", demand)
    for _ in range(draws.randint(0, most_limits)):
        limit = rounded(demand * draws.between(1, 5), 3)
        model.add_row(draws.terms(draws.some(names), 0, 0), "<=", limit)
    model.add_objective({name: draws.between(10, 99, draws.randint(2, 4)) for name in names})
    model.add_objective({name: draws.between(0.01, 1, 2) for name in names})
    return model


def _cut_and_priced(model: Model, draws: Draws) -> Model:
    names, point = list(model.variables), inner_point(model, draws)
    for index in range(draws.randint(1, 3)):
        terms = draws.terms(draws.some(names) if index else names, 0, draws.choice([0, 0, 3]), 0.3)
        add_cut(model, draws, terms, point)
    for _ in range(2):
        model.add_objective(draws.terms(names, 0, draws.choice([0, 1, 3]), negative=0.5))
    return model
