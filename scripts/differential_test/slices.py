"""The LP that remains of a model once its integers are fixed."""

from collections.abc import Sequence
from fractions import Fraction

from .model import Model, Number, Row, Terms, Values, activity
from .simplex import Tableau


class Slices:
    """Writes each continuous variable as its lower bound plus a column, or as two if it has none.

    `rows` are those of the model's rows that hold a continuous variable.
    """

    def __init__(self, model: Model, rows: Sequence[Row]) -> None:
        continuous = {name: v for name, v in model.variables.items() if not v.integer}
        self._origin = {name: v.lower or Fraction() for name, v in continuous.items()}
        self._columns = [(name, 1) for name in continuous]
        self._columns += [(name, -1) for name, v in continuous.items() if v.lower is None]
        self._costs = [self._dense(o.terms, o.sign) for o in model.objectives]
        bounds = [
            Row({name: Fraction(1)}, "<=", v.upper)
            for name, v in continuous.items()
            if v.upper is not None
        ]
        self._halves = [
            (row, sign, self._dense(row.terms, sign), row.side - activity(row.terms, self._origin))
            for row in (*rows, *bounds)
            for sign in {"<=": (1,), ">=": (-1,), "=": (1, -1)}[row.relation]
        ]

    def front(self, integers: Values) -> list[Values]:
        """The solutions at the slice's efficient vertices, in order; none if it is infeasible."""
        if not self._columns:
            return [integers]
        tableau = self._tableau(integers, Fraction())
        if not tableau.make_feasible():
            return []
        return [{**integers, **self._values(vertex)} for vertex in tableau.efficient_vertices()]

    def feasible_within(self, integers: Values, share: Fraction) -> bool:
        """Whether the slice is feasible once each row gives by a share of its fixed terms."""
        return self._tableau(integers, share).make_feasible()

    def _tableau(self, integers: Values, share: Fraction) -> Tableau:
        rows = []
        for row, sign, coefficients, side in self._halves:
            fixed = [c * integers[name] for name, c in row.terms.items() if integers.get(name)]
            room = sign * (side - sum(fixed))
            if share:
                room += share * (abs(row.side) + sum(map(abs, fixed)))
            rows.append((coefficients, room))
        return Tableau(rows, self._costs)

    def _dense(self, terms: Terms, sign: int) -> list[Number]:
        return [sign * direction * terms.get(name, 0) for name, direction in self._columns]

    def _values(self, vertex: Sequence[Fraction]) -> Terms:
        values = dict(self._origin)
        for (name, direction), value in zip(self._columns, vertex, strict=True):
            if value:
                values[name] += direction * value
        return values
