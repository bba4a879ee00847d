"""A PuLP problem. Up to version 3 it is made of dictionaries, and from 4 on it lives in Rust."""

from abc import abstractmethod
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pulp
from scipy.sparse import csr_array

from pareto.arrays import Floats, Ints
from pareto.problems.objective import Objective
from pareto.problems.readers.libraries.adapter import Adapter, Columns, Rows
from pareto.problems.readers.stated import SENSES, Stated

_FILLER = "__dummy"  # a variable fixed at 0, which a solve puts into empty expressions


class PulpAdapter(Adapter):
    library = "PuLP"

    def __init__(self, model: Any, where: str) -> None:
        super().__init__(model, where)
        self._all = self._every_variable()
        self._variables, self.variables = self._all, [each.name for each in self._all]
        self._kept: Ints | slice = slice(None)
        if _FILLER in self.variables:
            self._kept = np.flatnonzero(np.array(self.variables) != _FILLER)
            self._variables = [self._all[place] for place in self._kept]
            self.variables = [each.name for each in self._variables]

    @abstractmethod
    def _every_variable(self) -> list[Any]: ...

    @abstractmethod
    def _terms(self, expression: Any, name: str) -> tuple[Iterable[int], Iterable[float]]:
        """The places of its variables among all, and their coefficients."""

    def linear(self, expression: Any, name: str) -> tuple[Floats, float]:
        costs = np.zeros(len(self._all))
        if isinstance(expression, Real):
            return costs[self._kept], float(expression)
        if isinstance(expression, pulp.LpVariable):
            expression = 1 * expression
        if getattr(expression, "sense", None) is not None:
            raise self.error(f"{name!r} must be an expression, without <=, >= or ==.")
        if not isinstance(expression, pulp.LpAffineExpression | pulp.LpConstraint):
            raise self.not_an_expression(name, expression)
        places, values = self._terms(expression, name)
        np.add.at(costs, np.fromiter(places, int), np.fromiter(values, float))
        return costs[self._kept], expression.constant

    def objectives(self, are_named: bool) -> Stated:
        own = self.model.objective
        if own is None:
            return []
        return [(Objective(own.name or "objective", SENSES[self.model.sense]), own)]

    def _rows(
        self, names: list[str], entries: tuple[Any, Any, Any], senses: Any, sides: Any
    ) -> Rows:
        values, columns, counts = entries
        ends = np.concatenate([[0], np.cumsum(counts, dtype=int)])
        matrix = csr_array((values, columns, ends), (len(names), len(self._all)), float)
        if self._variables is not self._all:
            matrix = matrix[:, self._kept]
        senses, sides = np.array(senses, int), np.array(sides, float)
        lower = np.where(senses == pulp.LpConstraintLE, -np.inf, sides)
        return Rows(names, matrix, lower, np.where(senses == pulp.LpConstraintGE, np.inf, sides))

    def _stranger(self, name: str, variable: Any, remedy: str = "") -> Exception:
        return self.error(
            f"{name!r} uses a variable that is not in it, {variable.name!r}. "
            f"Is that of another model?{remedy}"
        )

    def _sos(self, key: object) -> Exception:
        return self.unsupported(f"{key!r} is an SOS constraint")


class _InPython(PulpAdapter):
    def _every_variable(self) -> list[Any]:
        variables = list(self.model.variables())
        self._places = {id(each): place for place, each in enumerate(variables)}
        return variables

    def _terms(self, expression: Any, name: str) -> tuple[Iterable[int], Iterable[float]]:
        try:
            return [self._places[id(each)] for each in expression.keys()], expression.values()  # noqa: SIM118
        except KeyError:
            stranger = next(each for each, _ in expression.items() if id(each) not in self._places)
            remedy = " If it only occurs here, add it with the problem's addVariable()."
            raise self._stranger(name, stranger, remedy) from None

    def columns(self) -> Columns:
        kinds = [each.cat for each in self._variables]
        for odd in set(kinds) - {pulp.LpContinuous, pulp.LpInteger}:
            raise self.error(
                f"the variable {self.variables[kinds.index(odd)]!r} has the category {odd!r}. "
                "Create it as 'Continuous', 'Integer' or 'Binary'."
            )
        lower = [-np.inf if each.lowBound is None else each.lowBound for each in self._variables]
        upper = [np.inf if each.upBound is None else each.upBound for each in self._variables]
        integer = np.array([kind == pulp.LpInteger for kind in kinds])
        return Columns(np.array(lower, float), np.array(upper, float), integer)

    def rows(self) -> Rows:
        for key in (*self.model.sos1, *self.model.sos2):
            raise self._sos(key)
        # Only this dictionary has the names of unnamed rows. Version 3.3 warns of its public name.
        named = vars(self.model).get("_constraints", vars(self.model).get("constraints"))
        values: list[float] = []
        columns: list[int] = []
        counts = []
        for name, row in named.items():
            places, coefficients = self._terms(row, name)
            columns += places
            values += coefficients
            counts.append(len(row))
        senses = [row.sense for row in named.values()]
        sides = [-row.constant for row in named.values()]
        return self._rows(list(named), (values, columns, counts), senses, sides)

    def write(self, x: Floats) -> None:
        for variable, value in zip(self._variables, x.tolist(), strict=True):
            variable.varValue = value
        if self.model.dummyVar is not None:
            self.model.dummyVar.varValue = 0.0


class _InRust(PulpAdapter):
    """It reads the core's own handles, which spares a Python object for each term."""

    def _every_variable(self) -> list[Any]:
        self._core = self.model.toRustModel()
        variables: list[Any] = self._core.list_variables()  # each at the place of its id
        return variables

    def _terms(self, expression: Any, name: str) -> tuple[Iterable[int], Iterable[float]]:
        try:
            variables, ours = expression._expr.keys(), self._all[0].model_identity()
        except ValueError as error:
            raise self.error(f"{name!r} is of another model, which no longer exists.") from error
        for variable in variables[:1]:  # an expression records one model for all its terms
            if variable.model_identity() != ours:
                raise self._stranger(name, variable)
        return [each.id() for each in variables], expression._expr.values()

    def columns(self) -> Columns:
        lower = np.array([each.lb for each in self._variables])
        upper = np.array([each.ub for each in self._variables])
        return Columns(lower, upper, np.array([each.is_integer() for each in self._variables]))

    def rows(self) -> Rows:
        for _, key, _ in self._core.sos_export():
            raise self._sos(key)
        rows = self._core.list_constraints()
        values, columns, counts = [], [], []
        for row in rows:
            terms = row.items()
            counts.append(len(terms))
            for variable, value in terms:
                columns.append(variable.id())
                values.append(value)
        kinds = pulp._rustcore.Sense
        numbers = {kinds.LessEqual: -1, kinds.Equal: 0, kinds.GreaterEqual: 1}
        senses, sides = [numbers[row.sense] for row in rows], [row.rhs for row in rows]
        return self._rows([row.name for row in rows], (values, columns, counts), senses, sides)

    def write(self, x: Floats) -> None:
        for variable, value in zip(self._variables, x.tolist(), strict=True):
            variable.set_value(value)


def adapt(model: Any, where: str) -> Adapter:
    return (_InRust if hasattr(model, "toRustModel") else _InPython)(model, where)
