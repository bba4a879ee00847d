"""Small models, and answers for them that owe nothing to the code under test."""

import csv
import itertools
import random
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import gurobipy as gp
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
SAMPLES = ROOT / "tests/samples"


def shared(relative):
    if not SHARED.is_dir():
        pytest.skip("the public benchmarks are not in ../shared")
    return SHARED / relative


def rows(relative):
    return list(csv.DictReader(shared(relative).read_text().splitlines()))


def values(front):
    return [tuple(row) for row in front["value"].values.tolist()]


def assert_points(front, expected, tolerance=1e-9):
    found, expected = (
        front["value"].values,
        np.array(sorted(map(tuple, expected)), float).reshape(-1, 2),
    )
    assert found.shape == expected.shape, f"{found} is not {expected}"
    np.testing.assert_allclose(found, expected, rtol=1e-14, atol=tolerance)


def pick_one(*pairs, constants=(0, 0)):
    model = gp.Model()
    x = model.addVars(len(pairs), vtype="B", name="x")
    model.addConstr(x.sum() == 1)
    sums = [sum(pair[k] * x[i] for i, pair in enumerate(pairs)) + constants[k] for k in (0, 1)]
    return model, {"a": sums[0], "b": sums[1]}


def non_dominated(points, signs=(1, 1)):
    kept = []
    for point in sorted(set(points), key=lambda p: (signs[0] * p[0], signs[1] * p[1])):
        if not kept or signs[1] * point[1] < signs[1] * kept[-1][1]:
            kept.append(point)
    return sorted(kept)


def supported(front, signs=(1, 1), strictly=False):
    """The points that no mixture of two others beats; strictly, that none even equals."""
    flipped = sorted((signs[0] * a, signs[1] * b) for a, b in front)

    def is_undercut(place):
        x, y = flipped[place]
        for (x0, y0), (x1, y1) in itertools.product(flipped[:place], flipped[place + 1 :]):
            above = (y - y0) * (x1 - x0) - (y1 - y0) * (x - x0)
            if above > 0 or (strictly and above == 0):
                return True
        return False

    kept = [point for place, point in enumerate(flipped) if not is_undercut(place)]
    return sorted((signs[0] * a, signs[1] * b) for a, b in kept)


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
        feasible = filter(self.allows, itertools.product(*self.ranges))
        return non_dominated(map(self.value, feasible), self.signs)


def _dot(terms, x):
    return sum(term * each for term, each in zip(terms, x, strict=True) if each)
