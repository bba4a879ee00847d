"""A Pyomo model, through the walker that Pyomo's own matrix compiler and LP writer use.

The compiler itself leaves out fixed variables, rows with no limit and deactivated objectives, all
of which a sweep may need.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.errors import PyomoException
from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.component_namer import name_repr
from pyomo.core.expr import RangedExpression, identify_variables
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import InvalidNumber
from scipy.sparse import csr_array

from pareto.arrays import Floats
from pareto.problems.objective import Objective
from pareto.problems.readers.libraries.adapter import Adapter, Columns, Rows
from pareto.problems.readers.stated import SENSES, Stated

_UNREADABLE = (ArithmeticError, AttributeError, PyomoException, TypeError, ValueError)
_TAKEN = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix, pyo.Var, pyo.Expression)
_TRANSFORMATIONS = {
    "Disjunct": "gdp.bigm",
    "Disjunction": "gdp.bigm",
    "LogicalConstraint": "core.logical_to_linear",
    "Arc": "network.expand_arcs",
    "DerivativeVar": "dae.finite_difference",
    "Integral": "dae.finite_difference",
}


class PyomoAdapter(Adapter):
    library = "Pyomo"

    def __init__(self, model: Any, where: str) -> None:
        super().__init__(model, where)
        if not model.is_constructed():
            raise self.error(
                f"{model.name!r} is an abstract model with no data. "
                "Pass the result of its create_instance(data) instead."
            )
        found = {id(each): each for each in _variables_in(model)}  # a Reference repeats them
        self._variables = list(found.values())
        self._columns = dict(zip(found, range(len(found)), strict=True))
        self.variables = _names(self._variables)
        self._keeping, self._substituting = LinearRepnVisitor({}), LinearRepnVisitor({})
        self._keeping.var_map.update(found)  # those that it knows stay variables, even if fixed

    def columns(self) -> Columns:
        """A fixed variable keeps its value, even outside its bounds and domain, as in Pyomo."""
        bounds: list[float] = []
        integer = []
        for name, variable in zip(self.variables, self._variables, strict=True):
            if variable.fixed:
                if variable.value is None:
                    raise self.error(f"the variable {name!r} is fixed, but has no value.")
                bounds += (variable.value, variable.value)
                integer.append(False)
                continue
            integer.append(variable.is_integer())
            if not (integer[-1] or variable.is_continuous()):
                raise self.unsupported(
                    f"the domain of {name!r} is not a range of real or whole numbers",
                    "Choose its value with binary variables",
                )
            try:
                lower, upper = variable.bounds
            except _UNREADABLE as error:
                raise self._unreadable(f"a bound of {name!r}", error) from error
            bounds += (-np.inf if lower is None else lower, np.inf if upper is None else upper)
        lower, upper = np.array(bounds, float).reshape(-1, 2).T
        return Columns(lower, upper, np.array(integer))

    def rows(self) -> Rows:
        self._refuse_other_parts()
        constraints = list(self.model.component_data_objects(pyo.Constraint, active=True))
        names = _names(constraints)
        values: list[float] = []
        columns: list[int] = []
        numbers: list[float] = []
        ends = [0]
        with PauseGC():
            for name, constraint in zip(names, constraints, strict=True):
                try:
                    relation = constraint.expr  # this also turns a template into an ordinary row
                    lower, body, upper = constraint.to_bounded_expression(True)
                except _UNREADABLE as error:
                    raise self._unreadable(f"the constraint {name!r}", error) from error
                if isinstance(relation, RangedExpression):
                    self._note_fixed(*relation.args[::2])
                places, coefficients, constant = self._terms(body, "constraint", name)
                columns += places
                values += coefficients
                ends.append(len(values))
                numbers += (
                    -np.inf if lower is None else lower,
                    np.inf if upper is None else upper,
                    constant,
                )
        shape = len(names), len(self.variables)
        matrix = csr_array((_floats(values), np.array(columns, int), ends), shape)
        return Rows(names, matrix, *_floats(numbers).reshape(-1, 3).T)

    def linear(self, expression: Any, name: str) -> tuple[Floats, float]:
        if self.declared(expression):
            expression = expression.expr
        is_numeric = getattr(type(expression), "is_numeric_type", None)
        if not (isinstance(expression, Real) or (is_numeric and is_numeric(expression))):
            raise self.not_an_expression(name, expression)
        places, coefficients, constant = self._terms(expression, "objective", name)
        costs = np.zeros(len(self.variables))
        costs[places] = _floats(coefficients)
        return costs, _floats([constant]).item()

    def objectives(self, are_named: bool) -> Stated:
        """Deactivated ones count too, since a solver takes only one. Two active ones go first."""
        found = self._in_active_blocks(pyo.Objective)
        active = [each for each in found if each.active]
        if len(active) == 2 and not are_named:
            found = active
        own = [(Objective(each.name, SENSES[int(each.sense)]), each) for each in found]
        if are_named:
            scalars = self.model.component_objects(pyo.Expression, active=True)
            own += [(Objective(each.name), each) for each in scalars if not each.is_indexed()]
        return own

    def declared(self, expression: Any) -> Objective | None:
        if getattr(expression, "ctype", None) is pyo.Objective and not expression.is_indexed():
            return Objective(expression.name, SENSES[int(expression.sense)])
        return None

    def write(self, x: Floats) -> None:
        pairs = list(zip(self._variables, x.tolist(), strict=True))
        for variable, value in pairs:
            if variable.fixed and variable.value != value:
                raise self.error(
                    f"the variable {variable.name!r} is fixed at {variable.value}, but is "
                    f"{value:g} at this point. Unfix it first."
                )
        for variable, value in pairs:
            variable.set_value(value, skip_validation=True)

    def _in_active_blocks(self, kind: Any) -> list[Any]:
        blocks = self.model.block_data_objects(active=True)
        found = (block.component_data_objects(kind, descend_into=False) for block in blocks)
        return list({id(each): each for some in found for each in some}.values())

    def _terms(self, expression: Any, kind: str, name: str) -> tuple[list[int], Any, float]:
        """Parameters count with their values. So do fixed variables, in terms that need it."""
        try:
            form = self._keeping.walk_expression(expression)
            if form.nonlinear is not None:
                self._substitute_in(form)
        except _UNREADABLE as error:
            raise self._unreadable(f"the {kind} {name!r}", error) from error
        if form.nonlinear is not None:
            raise self.unsupported(f"the {kind} {name!r} is not linear")
        try:
            places = [self._columns[key] for key in form.linear]
        except KeyError as error:
            stranger = self._keeping.var_map[error.args[0]]
            raise self.error(
                f"the {kind} {name!r} uses a variable that is not in it, {stranger.name!r}. "
                "Is that of another model?"
            ) from None
        return places, form.linear.values(), form.constant

    def _substitute_in(self, form: Any) -> None:
        """A product with a fixed variable is linear."""
        self._note_fixed(form.nonlinear)
        rest = self._substituting.walk_expression(form.nonlinear)
        form.nonlinear, form.constant = rest.nonlinear, form.constant + rest.constant
        for key, value in rest.linear.items():
            form.linear[key] = form.linear.get(key, 0) + value

    def _note_fixed(self, *expressions: Any) -> None:
        for expression in expressions:
            if type(expression) not in native_types:
                found = identify_variables(expression)
                self.substituted.update(each.name for each in found if each.fixed)

    def _unreadable(self, part: str, error: Exception) -> Exception:
        return self.error(f"Pyomo cannot evaluate {part} ({' '.join(str(error).split())}).")

    def _refuse_other_parts(self) -> None:
        if not self.model.active:
            raise self.error("is deactivated as a whole. Call its activate() first.")
        for block in self.model.block_data_objects(active=True):
            for component in block.component_objects(active=True, descend_into=False):
                kind = component.ctype
                if kind is pyo.Suffix and component.local_name == "sosno" and len(component):
                    raise self.unsupported(f"the suffix {component.name!r} states SOS constraints")
                if kind in _TAKEN or not isinstance(
                    component, ActiveComponent | pyo.Var | pyo.Expression
                ):
                    continue
                for part in component.values():
                    if getattr(part, "active", True):
                        raise self.unsupported(
                            f"{part.name!r} is of the kind {kind.__name__}",
                            f"Apply the transformation {way!r} first"
                            if (way := _TRANSFORMATIONS.get(kind.__name__))
                            else "State it with linear rows",
                        )


def _floats(numbers: Iterable[Any]) -> Floats:
    """Pyomo wraps what is not a number, so that it cannot be used by accident."""
    return np.array([np.nan if type(x) is InvalidNumber else x for x in numbers], float)


def _variables_in(block: Any) -> Iterator[Any]:
    """Also those of deactivated blocks and disjuncts, which active constraints may still use."""
    for component in block.component_objects(descend_into=False):
        if component.ctype is pyo.Var:
            yield from component.values()
        elif isinstance(component, pyo.Block) and not component.is_reference():
            for inner in component.values():
                yield from _variables_in(inner)


def _names(parts: Iterable[Any]) -> list[str]:
    """Each part's `name`. Asking for that would take longer than all the rest together."""
    label = lru_cache(maxsize=None, typed=True)(name_repr)
    names, last, stem = [], None, ""
    for part in parts:
        component = part.parent_component()
        if component is part:
            names.append(part.name)
            continue
        if component is not last:
            last, stem = component, component.name
        index = part.index()
        is_several = type(index) is tuple and len(index) > 1
        names.append(f"{stem}[{','.join(map(label, index)) if is_several else label(index)}]")
    return names


adapt = PyomoAdapter
