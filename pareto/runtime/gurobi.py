"""What readers and solvers both need of gurobipy."""

from typing import Any

import gurobipy as gp

from pareto.errors import UnavailableError


def quiet_environment(parameters: dict[str, Any] | None = None) -> gp.Env:
    """A started environment that prints nothing, not even the licence banner."""
    try:
        return gp.Env(params={**(parameters or {}), "OutputFlag": 0})
    except gp.GurobiError as error:
        raise UnavailableError(f"Gurobi has no usable licence ({error})") from error


def translate(expression: gp.LinExpr, variables: list[gp.Var]) -> gp.LinExpr:
    """A linear expression in the variables of a copy of its model."""
    terms = range(expression.size())
    coefficients = [expression.getCoeff(term) for term in terms]
    ours = [variables[expression.getVar(term).index] for term in terms]
    return gp.LinExpr(coefficients, ours) + expression.getConstant()
