"""What is asked of a modelling library, and how its answers become a `Model`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Flags, Floats
from pareto.errors import InputError
from pareto.problems.model import Model
from pareto.problems.objective import Objective
from pareto.problems.readers.draft import endless
from pareto.problems.readers.objectives import Choice, choose
from pareto.problems.readers.stated import (
    Given,
    Stated,
    are_names,
    stated_in,
    stated_pair,
)

_NOISE = 1e-9  # as a share of a row's constant


class Columns(NamedTuple):
    lower: Floats
    upper: Floats
    integer: Flags
    semi: Flags | None = None


class Rows(NamedTuple):
    """`lower <= matrix @ x + constants <= upper`."""

    names: list[str]
    matrix: csr_array
    lower: Floats
    upper: Floats
    constants: Floats | None = None


class Adapter(ABC):
    """A view of one linear model. Only `write` changes that model."""

    library: str
    variables: list[str]  # the names of the columns

    def __init__(self, model: Any, where: str) -> None:
        self.model, self.where = model, where
        self.substituted: set[str] = set()  # as in `Model`, among what has been read so far

    @abstractmethod
    def columns(self) -> Columns: ...

    @abstractmethod
    def rows(self) -> Rows:
        """Every constraint that is in force. One that is not a linear row is refused."""

    @abstractmethod
    def linear(self, expression: Any, name: str) -> tuple[Floats, float]:
        """An objective's coefficients and its constant."""

    @abstractmethod
    def objectives(self, are_named: bool) -> Stated:
        """The model's own. If the user names two, it may offer more than it would by default."""

    @abstractmethod
    def write(self, x: Floats) -> None:
        """Make this the model's solution."""

    def declared(self, expression: Any) -> Objective | None:
        """The name and sense of an expression that is an objective of the library's."""
        return None

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def unsupported(self, part: str, remedy: str = "State it with linear rows") -> InputError:
        return self.error(
            f"{part}, and only linear {self.library} models can be taken over. "
            f"{remedy}, or build the model in gurobipy."
        )

    def not_an_expression(self, name: str, given: Any) -> InputError:
        return self.error(
            f"{name!r} must be one linear {self.library} expression, not a {type(given).__name__}."
        )


def take_over(adapter: Adapter, given: Given | None, offered: Given | None) -> Model:
    """`given` holds two expressions, or names two objectives, rows or variables.

    The objectives that can be named are those `offered`, or else the model's own.
    """
    if not adapter.variables:
        raise adapter.error("has no variables.")
    columns, rows = adapter.columns(), adapter.rows()
    rows.matrix.sum_duplicates()
    rows.matrix.eliminate_zeros()
    offsets = np.zeros(len(rows.names)) if rows.constants is None else rows.constants
    _check_numbers(adapter, columns, rows, offsets)
    row_lower, row_upper = _sides(rows, offsets)
    stated, chosen = _chosen(adapter, given, offered, rows.names)
    costs, constants, objectives = np.zeros((2, len(adapter.variables))), np.zeros(2), []
    for k, (kind, place, name, sense) in enumerate(chosen):
        objective = Objective(name)
        if kind == "objective":
            objective, expression = stated[place]
            costs[k], constants[k] = adapter.linear(expression, name)
        elif kind == "row":
            costs[k], constants[k] = rows.matrix[[place]].toarray(), offsets[place]
            row_lower[place], row_upper[place] = -np.inf, np.inf
        else:
            costs[k, place] = 1.0
        if not (np.isfinite(costs[k]).all() and np.isfinite(constants[k])):
            raise adapter.error(f"{name!r} has a coefficient that is not finite. Check its data.")
        objectives.append(replace(objective, sense=sense or objective.sense))
    return Model(
        objectives=(objectives[0], objectives[1]),
        costs=costs,
        constants=constants,
        variables=adapter.variables,
        lower=endless(columns.lower),
        upper=endless(columns.upper),
        integer=columns.integer,
        semi=np.zeros_like(columns.integer) if columns.semi is None else columns.semi,
        rows=rows.names,
        matrix=rows.matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        substituted=frozenset(adapter.substituted),
    )


def _chosen(
    adapter: Adapter, given: Given | None, offered: Given | None, rows: Sequence[str]
) -> tuple[Stated, list[Choice]]:
    own = adapter.objectives(are_named=False)
    context = adapter.where, {each.sense for each, _ in own} == {"max"}, adapter.declared
    if not are_names(given):
        stated = stated_pair(given, *context)
        return stated, [Choice("objective", k, each.name) for k, (each, _) in enumerate(stated)]
    if offered is not None:
        own = stated_in(offered, *context)
    elif given is not None:
        own = adapter.objectives(are_named=True)
    names = [each.name for each, _ in own]
    return own, choose(names, given, adapter.where, rows, adapter.variables)


def _check_numbers(adapter: Adapter, columns: Columns, rows: Rows, offsets: Floats) -> None:
    """Gaps in a user's data arrive as NaN, which a solver would take for anything."""
    for kind, names, (lower, upper) in (
        ("variable", adapter.variables, columns[:2]),
        ("constraint", rows.names, (rows.lower, rows.upper)),
    ):
        if (odd := np.flatnonzero(~((lower < np.inf) & (upper > -np.inf)))).size:
            raise adapter.error(
                f"the {kind} {names[odd[0]]!r} has the bounds {lower[odd[0]]:g} and "
                f"{upper[odd[0]]:g}. Check its data."
            )
    if (odd := np.flatnonzero(~np.isfinite(rows.matrix.data))).size:
        row = np.searchsorted(rows.matrix.indptr, odd[0], side="right") - 1
        raise adapter.error(
            f"in the constraint {rows.names[row]!r}, the coefficient of "
            f"{adapter.variables[rows.matrix.indices[odd[0]]]!r} is {rows.matrix.data[odd[0]]}. "
            "Check its data."
        )
    if (odd := np.flatnonzero(~np.isfinite(offsets))).size:
        raise adapter.error(
            f"the constraint {rows.names[odd[0]]!r} has the constant {offsets[odd[0]]}. "
            "Check its data."
        )


def _sides(rows: Rows, offsets: Floats) -> tuple[Floats, Floats]:
    """The limits on the terms alone.

    Parameters can leave a row with no terms, such as 0.1 + 0.2 == 0.3. That one holds.
    """
    lower, upper = endless(rows.lower) - offsets, endless(rows.upper) - offsets
    empty = np.flatnonzero(np.diff(rows.matrix.indptr) == 0)
    noise = _NOISE * np.maximum(np.abs(offsets[empty]), 1.0)
    kept = empty[(lower[empty] <= noise) & (upper[empty] >= -noise)]
    lower[kept], upper[kept] = np.minimum(lower[kept], 0.0), np.maximum(upper[kept], 0.0)
    return lower, upper
