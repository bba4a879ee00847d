"""Random mixed-integer models, and their fronts from the vertices of every integer assignment."""

import itertools
from dataclasses import dataclass
from functools import cache, cached_property

import gurobipy as gp
import numpy as np

from helpers import non_dominated

INTEGERS, CONTINUOUS, UPPER = 4, 3, 6.0


@dataclass
class MixedModel:
    rows: np.ndarray  # rows @ x <= sides; the integers come first
    sides: np.ndarray
    costs: np.ndarray  # minimised
    signs: np.ndarray

    @classmethod
    @cache
    def draw(cls, seed):
        """Every third has small whole numbers, so that lines tie, touch and overlap."""
        draw, size = np.random.default_rng(seed), INTEGERS + CONTINUOUS
        pick = draw.integers if seed % 3 == 0 else draw.uniform
        reach = 3 if seed % 3 == 0 else 8
        rows, first = pick(-reach, reach + 1, (3, size)), pick(-reach, reach + 1, size)
        costs = np.array([first, pick(-reach, reach + 1, size) - first], float)
        costs[:, INTEGERS] = [1, -2]
        costs[:, :INTEGERS] *= 3
        inside = np.append(draw.integers(2, size=INTEGERS), draw.integers(6, size=CONTINUOUS))
        return cls(rows, rows @ inside + pick(0, 9, 3), costs, draw.choice([1, -1], 2))

    def build(self):
        model = gp.Model()
        kinds, upper = ["B"] * INTEGERS + ["C"] * CONTINUOUS, [1] * INTEGERS + [UPPER] * CONTINUOUS
        x = model.addMVar(len(kinds), ub=upper, vtype=kinds, name="x")
        model.addConstr(self.rows @ x <= self.sides)
        return model, {
            name: (sign * costs @ x + 5 * sign, "min" if sign > 0 else "max")
            for name, costs, sign in zip("ab", self.costs, self.signs, strict=True)
        }

    @cached_property
    def chords(self):
        """[chord, end, objective]: between any two vertices with the same integers."""
        unit, found = np.eye(CONTINUOUS), []
        faces = np.vstack([self.rows[:, INTEGERS:], unit, -unit])
        triples = np.array(list(itertools.combinations(range(len(faces)), CONTINUOUS)))
        triples = triples[np.abs(np.linalg.det(faces[triples])) > 1e-9]
        for whole in itertools.product((0, 1), repeat=INTEGERS):
            left = self.sides - self.rows[:, :INTEGERS] @ whole
            levels = np.concatenate([left, [UPPER] * CONTINUOUS, [0] * CONTINUOUS])
            meetings = np.linalg.solve(faces[triples], levels[triples, None])[..., 0]
            vertices = meetings[(meetings @ faces.T <= levels + 1e-9).all(axis=1)]
            corners = [self.costs @ np.append(whole, y) + 5 for y in vertices]
            found += itertools.product(corners, repeat=2)
        return np.array(found)

    @cached_property
    def _chords_along(self):
        """For each axis, the ends of the chords that do not run backwards on it, or upwards."""
        turned = (np.moveaxis(self.chords[..., order], 0, -1) for order in ([0, 1], [1, 0]))
        return [c[..., (c[0, 0] <= c[1, 0]) & (c[0, 1] >= c[1, 1])] for c in turned]

    def best(self, limit, axis=0):
        """The least of the other objective with this one within a limit."""
        (x0, y0), (x1, y1) = self._chords_along[axis]
        share = np.clip(np.divide(limit - x0, x1 - x0, out=np.zeros(len(x0)), where=x1 > x0), 0, 1)
        return np.where(x0 <= limit, y0 + share * (y1 - y0), np.inf).min()

    def minimised_front(self):
        """A sample of it."""
        firsts = np.linspace(self.chords[..., 0].min(), self.chords[..., 0].max(), 200)
        return np.array(non_dominated([(x, self.best(x)) for x in firsts]))

    def is_efficient(self, point, slack=1e-7):
        return all(self.best(point[k] + slack, k) > point[1 - k] - 1e-4 for k in range(2))

    def allows(self, x):
        is_whole = (x[:INTEGERS] == np.rint(x[:INTEGERS])).all()
        return is_whole and (self.rows @ x <= self.sides + 1e-6).all() and (x > -1e-9).all()
