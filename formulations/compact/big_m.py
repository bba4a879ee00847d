"""Conditional rows as big-M rows, so that HiGHS can take them too."""

from typing import Any

import gurobipy as gp


class BigM:
    """Adds bounded variables, and works out each M from those bounds."""

    def __init__(self, model: gp.Model) -> None:
        self.model = model
        self._bounds: dict[int, tuple[float, float]] = {}

    def variable(self, name: str, upper: float, lower: float = 0.0) -> gp.Var:
        variable = self.model.addVar(lower, upper, name=name)
        self._bounds[variable.index] = (lower, upper)
        return variable

    def binary(self, name: str) -> gp.Var:
        variable = self.model.addVar(vtype="B", name=name)
        self._bounds[variable.index] = (0.0, 1.0)
        return variable

    def at_most(self, when: Any, left: Any, right: Any, name: str, plus: Any = None) -> None:
        """If the binary `when` is 1, then left + plus <= right. If it is 0, so is `plus`."""
        excess = gp.LinExpr() + left - right
        most = excess.getConstant() + sum(
            excess.getCoeff(k) * self._bounds[excess.getVar(k).index][excess.getCoeff(k) > 0]
            for k in range(excess.size())
        )
        if plus is not None:
            self.model.addConstr(excess + plus <= most * (1 - when), name)
        elif most > 0:
            self.model.addConstr(excess <= most * (1 - when), name)

    def follows(
        self, when: Any, left: Any, right: Any, name: str, exactly: bool, plus: Any = None
    ) -> None:
        self.at_most(when, left, right, name, plus)
        if exactly:
            self.at_most(when, right, left, name + "_exactly", None if plus is None else -plus)
