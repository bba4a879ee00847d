"""Random integer models, and their fronts from a listing of all solutions."""

import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction

import gurobipy as gp
import numpy as np

from helpers import non_dominated

COEFFICIENTS = {
    "whole": lambda draw: Fraction(draw.randint(-20, 40)),
    "tied": lambda draw: Fraction(draw.randint(-1, 2)),
    "decimal": lambda draw: Fraction(draw.randint(-2000, 4000), 100),
    "thirds": lambda draw: Fraction(draw.randint(-20, 40), draw.choice([1, 3, 7])),
    "tiny": lambda draw: Fraction(draw.randint(-20, 40), 10**9),
    "large": lambda draw: Fraction(draw.randint(-200_000, 400_000)),
    "float": lambda draw: Fraction(draw.uniform(-2, 4)),
}


@dataclass
class RandomModel:
    """A feasible integer model that is small enough to list, in exact arithmetic."""

    ranges: list
    rows: list
    costs: list
    constants: list
    signs: tuple

    @classmethod
    def draw(cls, seed, coefficient=None):
        draw = random.Random(seed)
        shapes = [range(2)] * 5 + [range(4), range(-1, 2)]
        ranges = [draw.choice(shapes) for _ in range(draw.randint(5, 9))]
        inside = [draw.choice(each) for each in ranges]
        rows = []
        for _ in range(draw.randint(1, 3)):
            scale = draw.choice([1, 1, Fraction(1, 10)])
            terms = [scale * draw.randint(-4, 9) for _ in ranges]
            sense = draw.choice("<<>>=")
            slack = {"<": 1, ">": -1, "=": 0}[sense] * scale * draw.randint(0, 8)
            rows.append((terms, sense, _dot(terms, inside) + slack))
        kinds = [coefficient or draw.choice(list(COEFFICIENTS.values())) for _ in range(2)]
        return cls(
            ranges,
            rows,
            [[kind(draw) for _ in ranges] for kind in kinds],
            [draw.choice([0, 100, -7]) for _ in kinds],
            (draw.choice([1, -1]), draw.choice([1, -1])),
        )

    def build(self):
        model = gp.Model()
        x = [model.addVar(r[0], r[-1], vtype="I", name=f"x{j}") for j, r in enumerate(self.ranges)]
        for terms, sense, side in self.rows:
            model.addLConstr(gp.LinExpr(list(map(float, terms)), x), sense, float(side))
        return model, {
            name: (gp.LinExpr(list(map(float, costs)), x) + constant, "min" if sign > 0 else "max")
            for name, costs, constant, sign in zip(
                "ab", self.costs, self.constants, self.signs, strict=True
            )
        }

    def allows(self, x):
        breaches = ((_dot(terms, x) - side, sense) for terms, sense, side in self.rows)
        return all(by == 0 or sense == ("<" if by < 0 else ">") for by, sense in breaches)

    def value(self, x):
        return tuple(_dot(c, x) + k for c, k in zip(self.costs, self.constants, strict=True))

    def front(self):
        """Each sum is scaled to whole numbers, which are as exact as fractions and far faster."""
        every = np.array(list(itertools.product(*self.ranges)), object)
        for terms, sense, side in self.rows:
            *terms, side = _whole([*terms, side])
            excess = every @ terms - side
            every = every[{"<": excess <= 0, ">": excess >= 0, "=": excess == 0}[sense]]
        sums = zip(*(every @ _whole(costs) for costs in self.costs), strict=True)
        solutions = dict(zip(sums, every, strict=True))
        return [self.value(solutions[point]) for point in non_dominated(solutions, self.signs)]

    def minimised_front(self):
        return np.array(self.front(), float) * self.signs


def _whole(fractions):
    scale = math.lcm(*(each.denominator for each in fractions))
    return [int(each * scale) for each in fractions]


def _dot(terms, x):
    return sum(term * each for term, each in zip(terms, x, strict=True) if each)
