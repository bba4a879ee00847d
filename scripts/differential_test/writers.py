"""An exact model in the forms that a user hands over: an LP file, or a gurobipy model."""

from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import gurobipy as gp

from .model import Model, Terms

OBJECTIVE_NAMES = ("first", "second")


def lp_text(model: Model) -> str:
    maximise = model.objectives[0].maximised
    lines = [f"{'Maximize' if maximise else 'Minimize'} multi-objectives"]
    for name, objective in zip(OBJECTIVE_NAMES, model.objectives, strict=True):
        constant = f" {_signed(objective.constant)}" if objective.constant else ""
        lines.append(f" {name}:" + ("" if objective.maximised == maximise else " Weight=-1"))
        lines.append(f"  {_sum(objective.terms)}{constant}")
    lines.append("Subject To")
    for index, row in enumerate(model.rows):
        lines.append(f" r{index}: {_sum(row.terms)} {row.relation} {_decimal(row.side)}")
    sections: dict[str, list[str]] = {"Bounds": [], "Binaries": [], "Generals": []}
    for name, variable in model.variables.items():
        if variable.binary:
            sections["Binaries"].append(name)
            continue
        if variable.integer:
            sections["Generals"].append(name)
        if variable.lower != 0 or variable.upper is not None:
            sections["Bounds"].append(_bounds(name, variable.lower, variable.upper))
    for heading, entries in sections.items():
        if entries:
            lines += [heading, *(f" {entry}" for entry in entries)]
    return "\n".join([*lines, "End", ""])


def gurobi_model(model: Model, env: gp.Env) -> tuple[gp.Model, dict[str, Any]]:
    """The first two arguments of `pareto.sweep`."""
    built = gp.Model(env=env)
    columns = {
        name: built.addVar(
            lb=-gp.GRB.INFINITY if v.lower is None else float(v.lower),
            ub=gp.GRB.INFINITY if v.upper is None else float(v.upper),
            vtype="B" if v.binary else "I" if v.integer else "C",
            name=name,
        )
        for name, v in model.variables.items()
    }

    def expression(terms: Terms) -> gp.LinExpr:
        return gp.LinExpr([float(c) for c in terms.values()], [columns[name] for name in terms])

    for index, row in enumerate(model.rows):
        built.addLConstr(expression(row.terms), row.relation[0], float(row.side), f"r{index}")
    return built, {
        name: (expression(o.terms) + float(o.constant), "max" if o.maximised else "min")
        for name, o in zip(OBJECTIVE_NAMES, model.objectives, strict=True)
    }


def _bounds(name: str, lower: Fraction | None, upper: Fraction | None) -> str:
    if upper is None:
        return f"{name} free" if lower is None else f"{name} >= {_decimal(lower)}"
    return f"{'-inf' if lower is None else _decimal(lower)} <= {name} <= {_decimal(upper)}"


def _sum(terms: Terms) -> str:
    return " ".join(f"{_signed(c)} {name}" for name, c in terms.items()).removeprefix("+ ")


def _signed(number: Fraction) -> str:
    return f"{'-' if number < 0 else '+'} {_decimal(abs(number))}"


def _decimal(number: Fraction) -> str:
    with localcontext(prec=80):
        decimal = Decimal(number.numerator) / number.denominator
    assert Fraction(decimal) == number, f"{number} is not a finite decimal"
    return format(decimal, "g")
