"""Rewrites objectives as variables that rows define: `total_cost = ...`."""

from fractions import Fraction

from .. import oracle
from ..draws import Draws, rounded
from ..model import Model, Relation, Terms


def with_totals(model: Model, draws: Draws) -> None:
    """Give one objective or both a total, perhaps chained, bounded or only pressed on."""
    truth = oracle.solve(model)
    for index in draws.choice([(0, 1), (0, 1), (0, 1), (0,), (1,)]):
        objective = model.objectives[index]
        terms = dict(objective.terms)
        for _ in range(draws.choice([0, 0, 0, 1, 2])):
            part = {name: terms.pop(name) for name in draws.some(list(terms), 1)}
            terms[_define(model, draws, "subtotal", part, Fraction(), "=")] = Fraction(1)
        constant = objective.constant if draws.chance(0.7) else Fraction()
        pressed: Relation = "<=" if objective.maximised else ">="
        total = _define(
            model, draws, "total", terms, constant, pressed if draws.chance(0.2) else "="
        )
        objective.terms, objective.constant = {total: Fraction(1)}, objective.constant - constant
        if truth.kind == "front":
            values = [objective.sign * v[index] - objective.constant for v in truth.vertices]
            _bound(model, draws, total, min(values), max(values), objective.maximised)


def _define(
    model: Model, draws: Draws, stem: str, terms: Terms, constant: Fraction, relation: Relation
) -> str:
    """Add a variable in that relation to `terms + constant`."""
    whole = model.all_integer(terms) and all(
        number.denominator == 1 for number in (constant, *terms.values())
    )
    integer = whole and relation == "=" and draws.chance(0.25)
    never_negative = constant >= 0 and all(
        c > 0 and (lower := model.variables[name].lower) is not None and lower >= 0
        for name, c in terms.items()
    )
    total = model.add_variable(
        stem, 0 if never_negative and draws.chance(0.7) else None, None, integer
    )
    row = {total: Fraction(1), **{name: -c for name, c in terms.items()}}
    if draws.chance(0.3):
        opposite: dict[Relation, Relation] = {"=": "=", "<=": ">=", ">=": "<="}
        model.add_row({name: -c for name, c in row.items()}, opposite[relation], -constant, total)
    else:
        model.add_row(row, relation, constant, total)
    return total


def _bound(
    model: Model, draws: Draws, total: str, least: Fraction, most: Fraction, maximised: bool
) -> None:
    """Sometimes put a budget on the total's bad side: one that cuts the front, or an idle one."""
    if least == most or draws.chance(0.7):
        return
    share = draws.between(0.4, 0.9) if draws.chance(0.6) else draws.between(2, 9)
    limit = most - share * (most - least) if maximised else least + share * (most - least)
    digits = next(d for d in range(2, 60) if abs(rounded(limit, d) - limit) * 20 < most - least)
    limit, variable = rounded(limit, digits), model.variables[total]
    if variable.integer:
        limit = Fraction(round(limit))
    if maximised:
        variable.lower = limit
    else:
        variable.upper = limit
