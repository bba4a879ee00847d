"""A two-objective linear model whose numbers are exact."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

Number = Fraction | int
Terms = dict[str, Fraction]
Values = Mapping[str, Number]
Relation = Literal["<=", ">=", "="]
# Two objective values. Wherever points are compared, both are signed so that less is better.
Point = tuple[Fraction, Fraction]


def activity(terms: Terms, values: Values) -> Fraction:
    """The value of a sum of terms. A variable that is left out counts as 0."""
    return sum((c * values[name] for name, c in terms.items() if name in values), Fraction())


@dataclass
class Variable:
    """A bound of None is infinite."""

    lower: Fraction | None
    upper: Fraction | None
    integer: bool

    @property
    def binary(self) -> bool:
        return self.integer and self.lower == 0 and self.upper == 1


@dataclass
class Row:
    """`defines` names the total that the row exists to compute, if there is one."""

    terms: Terms
    relation: Relation
    side: Fraction
    defines: str | None = None

    def excess(self, value: Fraction) -> Fraction:
        """By how much a left side of this value breaks the row; at most 0 if it holds."""
        over = value - self.side
        return abs(over) if self.relation == "=" else over if self.relation == "<=" else -over


@dataclass
class Objective:
    terms: Terms
    maximised: bool = False
    constant: Fraction = Fraction()

    @property
    def sign(self) -> int:
        return -1 if self.maximised else 1


@dataclass
class Model:
    variables: dict[str, Variable] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)

    def add_variable(
        self, stem: str, lower: Number | None, upper: Number | None, integer: bool = False
    ) -> str:
        name = f"{stem}{len(self.variables)}"
        low, high = (None if bound is None else Fraction(bound) for bound in (lower, upper))
        self.variables[name] = Variable(low, high, integer)
        return name

    def add_binary(self, stem: str) -> str:
        return self.add_variable(stem, 0, 1, integer=True)

    def add_row(
        self, terms: Values, relation: Relation, side: Number, defines: str | None = None
    ) -> None:
        self.rows.append(Row(_exact(terms), relation, Fraction(side), defines))

    def add_objective(self, terms: Values, maximised: bool = False) -> None:
        self.objectives.append(Objective(_exact(terms), maximised))

    def all_integer(self, terms: Terms) -> bool:
        return all(self.variables[name].integer for name in terms)

    def point(self, values: Values) -> Point:
        first, second = (o.sign * (activity(o.terms, values) + o.constant) for o in self.objectives)
        return first, second

    def sizes(self, values: Values) -> Point:
        """The sum of each objective's term sizes, which is what rounding errors scale with.

        A total counts with the size of the terms that make it up, since those may cancel.
        """
        size = {name: abs(Fraction(value)) for name, value in values.items()}
        for row in self.rows:
            if total := row.defines:
                parts = sum(abs(c) * size.get(n, 0) for n, c in row.terms.items() if n != total)
                made_of = (parts + abs(row.side)) / abs(row.terms[total])
                size[total] = max(size.get(total, Fraction()), made_of)
        first, second = (
            abs(o.constant) + sum(abs(c) * size.get(name, 0) for name, c in o.terms.items())
            for o in self.objectives
        )
        return first, second


def _exact(terms: Values) -> Terms:
    return {name: Fraction(c) for name, c in terms.items() if c}
