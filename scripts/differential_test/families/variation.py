"""What differs between two analysts' versions of one model: units, senses, constants, slips."""

from ..draws import Draws
from ..model import Model


def vary(model: Model, draws: Draws) -> None:
    if draws.chance(0.25):
        _change_column_units(model, draws)
    if draws.chance(0.25):
        for row in model.rows:
            factor = draws.power(-6, 6) if draws.chance(0.6) else 1
            row.terms = {name: c * factor for name, c in row.terms.items()}
            row.side *= factor
    for objective in model.objectives:
        factor = draws.power(-6, 9) if draws.chance(0.25) else 1
        if draws.chance(0.25):
            objective.maximised = not objective.maximised
            factor = -factor
        objective.terms = {name: c * factor for name, c in objective.terms.items()}
        if draws.chance(0.25):
            objective.constant = (
                draws.sign(0.2) * factor * draws.between(1, 9, 8) * draws.power(0, 9)
            )
    if draws.chance(0.5):
        model.objectives.reverse()


def add_contradiction(model: Model, draws: Draws) -> None:
    """Demand clearly the opposite of one row."""
    row = draws.choice(model.rows)
    margin = (abs(row.side) or max(map(abs, row.terms.values()))) * draws.between(0.1, 0.5, 1)
    if row.relation == ">=":
        model.add_row(row.terms, "<=", row.side - margin)
    else:
        model.add_row(row.terms, ">=", row.side + margin)


def add_open_end(model: Model, draws: Draws) -> None:
    """Add sales that improve an objective, and forget to limit them."""
    sold, bought = (model.add_variable(stem, 0, None) for stem in ("sold", "bought"))
    model.add_row({sold: 1, bought: -1}, "<=", draws.amount(0, 3))
    objective = draws.choice(model.objectives)
    objective.terms[sold] = -objective.sign * max(map(abs, objective.terms.values()))


def _change_column_units(model: Model, draws: Draws) -> None:
    expressions = [row.terms for row in model.rows] + [o.terms for o in model.objectives]
    for name, variable in model.variables.items():
        if variable.integer or draws.chance(0.4):
            continue
        unit = draws.power(-6, 6)
        variable.lower = None if variable.lower is None else variable.lower / unit
        variable.upper = None if variable.upper is None else variable.upper / unit
        for terms in expressions:
            if name in terms:
                terms[name] *= unit
