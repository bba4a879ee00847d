"""A linopy model. Its masked variables and constraints are absent, as they are for its solvers."""

from numbers import Real
from typing import Any

import linopy
import numpy as np
import xarray as xr
from linopy.expressions import ScalarLinearExpression
from linopy.variables import ScalarVariable
from scipy.sparse import csr_array, vstack

from pareto.arrays import Floats, Ints
from pareto.problems.objective import Objective
from pareto.problems.readers.libraries.adapter import Adapter, Columns, Rows
from pareto.problems.readers.stated import Stated

_MASKED = -1  # the label of an entry that is absent


class LinopyAdapter(Adapter):
    """It reads each block's own matrix, because `Model.matrices` is in the solver's scale."""

    library = "linopy"

    def __init__(self, model: Any, where: str) -> None:
        super().__init__(model, where)
        self._index = model.variables.label_index
        self._blocks = [
            (block, np.flatnonzero(block.labels.values != _MASKED))
            for _, block in model.variables.items()
        ]
        self.variables = []
        for block, places in self._blocks:
            self.variables += _names(block.name, block.labels, places)

    def columns(self) -> Columns:
        parts = []
        for block, places in self._blocks:
            if block.attrs.get("sos_type"):
                raise self.unsupported(
                    f"{block.name!r} has an SOS constraint", "Call apply_sos_reformulation() first"
                )
            lower, upper = (
                block.data.variables[end].set_dims(block.labels.sizes).values.ravel()[places]
                for end in ("lower", "upper")
            )
            if is_binary := block.attrs.get("binary"):
                lower, upper = np.maximum(lower, 0), np.minimum(upper, 1)
            flags = is_binary or block.attrs.get("integer"), block.attrs.get("semi_continuous")
            filled = (np.full(len(places), bool(flag)) for flag in flags)
            parts.append((lower.astype(float), upper.astype(float), *filled))
        return Columns(*map(np.concatenate, zip(*parts, strict=True)))

    def rows(self) -> Rows:
        names: list[str] = []
        parts = [(csr_array((0, len(self.variables))), np.zeros(0), np.zeros(0, "U1"))]
        for name, block in self.model.constraints.items():
            if getattr(block, "is_indicator", False):
                raise self.unsupported(f"{name!r} is an indicator constraint")
            try:
                matrix, labels, sides, senses = block.to_matrix_with_rhs(self._index)
            except (IndexError, ValueError) as error:
                raise self._stranger(name) from error
            parts.append((matrix, sides, senses))
            names += _names(name, block.labels, labels - block.range[0])
        matrices, *rest = zip(*parts, strict=True)
        sides, senses = map(np.concatenate, rest)
        lower, upper = (
            np.where(senses == "<", -np.inf, sides),
            np.where(senses == ">", np.inf, sides),
        )
        return Rows(names, csr_array(vstack(matrices, "csr", float)), lower, upper)

    def linear(self, expression: Any, name: str) -> tuple[Floats, float]:
        """An expression with dimensions is summed over them, as linopy's own objective is."""
        if isinstance(expression, Real):
            return np.zeros(len(self.variables)), float(expression)
        if self.declared(expression):
            expression = expression.expression
        if isinstance(expression, linopy.Variable | ScalarVariable | ScalarLinearExpression):
            expression = expression.to_linexpr()
        if isinstance(expression, linopy.QuadraticExpression):
            raise self.unsupported(f"the objective {name!r} is quadratic")
        if not isinstance(expression, linopy.LinearExpression):
            raise self.not_an_expression(name, expression)
        if expression.coord_dims:
            expression = expression.sum()
        labels, values = expression.vars.values.ravel(), expression.coeffs.values.ravel()
        labels, values = labels[labels != _MASKED], values[labels != _MASKED]
        columns = self._index.label_to_pos
        is_ours = expression.model is self.model and labels.max(initial=0) < len(columns)
        if not is_ours or (columns[labels] < 0).any():
            raise self._stranger(name)
        costs = np.bincount(columns[labels], values, len(self.variables))
        return costs.astype(float), float(expression.const)

    def objectives(self, are_named: bool) -> Stated:
        own, stated = self.model.objective, []
        if own.expression.nterm:
            stated.append((Objective("objective", own.sense), own))
        if are_named:
            named = getattr(self.model, "expressions", {})
            stated += [(Objective(name), expression) for name, expression in named.items()]
        return stated

    def declared(self, expression: Any) -> Objective | None:
        is_objective = isinstance(expression, linopy.Objective)
        return Objective("objective", expression.sense) if is_objective else None

    def write(self, x: Floats) -> None:
        self.model.reset_solution()  # the duals of an earlier solve are not this point's
        start = 0
        for block, places in self._blocks:
            values = np.full(block.shape, np.nan)
            values.flat[places] = x[start : start + len(places)]
            block.solution = xr.DataArray(values, block.labels.coords, block.dims)
            start += len(places)
        # Feasible, but as a rule not the optimum of the model's own objective.
        self.model.status, self.model.termination_condition = "ok", "suboptimal"
        own = self.model.objective
        own.set_value(float(own.expression.solution) if own.expression.nterm else 0.0)

    def _stranger(self, name: str) -> Exception:
        return self.error(
            f"{name!r} uses a variable that is not in it. Is that of another model, or removed?"
        )


def _names(stem: str, block: xr.DataArray, places: Ints) -> list[str]:
    """Such as `output[2030,wind]`, for these places in the flattened block."""
    if not block.dims:
        return [stem] * len(places)
    indexes, sizes = block.indexes, block.sizes
    *outer, last = (_labels(indexes.get(dim, range(sizes[dim]))) for dim in block.dims)
    heads, tails = [f"{stem}["], [f"{label}]" for label in last]
    for labels in outer:
        heads = [f"{head}{label}," for head in heads for label in labels]
    if len(places) == len(heads) * len(tails):
        return [head + tail for head in heads for tail in tails]
    pairs = zip(*(each.tolist() for each in np.divmod(places, len(tails))), strict=True)
    return [heads[head] + tails[tail] for head, tail in pairs]


def _labels(index: Any) -> list[str]:
    if getattr(index, "nlevels", 1) > 1:
        levels = (_labels(index.get_level_values(level)) for level in range(index.nlevels))
        return list(map(",".join, zip(*levels, strict=True)))
    if getattr(index, "inferred_type", "") == "datetime64":  # pandas does these many times faster
        return list(index.astype(str).tolist())
    return list(map(str, index.tolist() if hasattr(index, "tolist") else index))


adapt = LinopyAdapter
