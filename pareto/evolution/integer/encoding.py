"""The operators on a model's integer variables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.evolution.encoding import Encoding, Member, Run
from pareto.evolution.integer.kernels import moves
from pareto.fronts.solutions import Point, coordinates
from pareto.problems.model import Model
from pareto.solvers.relaxation import Relaxation

_OPEN_RANGE = 20  # where a variable has no bound, the first draws come from this many values
_MOST_IMPROVEMENTS = 200
_EXPLORED_A_GENERATION = 20


class Genes(NamedTuple):
    integers: Floats
    lean: float
    solution: Floats | None = None  # all variables, once developed and feasible


class IntegerEncoding(Encoding[Genes]):
    def __init__(self, model: Model, rows: moves.Rows, run: Run) -> None:
        self._model, self._rows, self._run = model, rows, run
        self._costs, self._constants = model.minimised, model.signs * model.constants
        self._gene_costs = self._costs[:, model.integer]
        self._sizes = np.abs(self._costs).sum(axis=1) + 1e-9
        self._is_mixed = not model.integer.all()
        self._lp = Relaxation(model, self._costs)
        self._lp.highs.halt = run.halt
        self._activity = np.zeros(len(rows.row_lower))
        self._pairs = np.empty((2000, 2), np.int64)
        self._unexplored: list[Point] = []

    def founders(self, count: int) -> Iterator[Genes]:
        run, rows = self._run, self._rows
        low = np.where(
            np.isfinite(rows.lower), rows.lower, np.minimum(rows.upper, 10) - _OPEN_RANGE
        )
        high = np.where(np.isfinite(rows.upper), rows.upper, low + _OPEN_RANGE)
        leans = [0.0, 1.0, *np.linspace(0, 1, count)[1:-1]]
        for place, lean in enumerate(leans):
            dived = None
            if run.options.uses("seeds") and (place < 2 or place % 2):
                dived = self._lp.dive(self._weights(lean) @ self._costs, run.clock)
            drawn = np.minimum(np.floor(run.random.uniform(low, high + 1)), high)
            yield Genes(drawn if dived is None else dived, float(lean))

    def cross(self, mother: Genes, father: Genes) -> Genes:
        taken = self._run.random.random(len(mother.integers)) < 0.5
        return Genes(np.where(taken, mother.integers, father.integers), mother.lean)

    def mutate(self, genome: Genes) -> Genes:
        random, rows, x = self._run.random, self._rows, genome.integers.copy()
        for gene in random.integers(len(x), size=random.geometric(0.4)) if len(x) else ():
            reach = min(rows.upper[gene] - rows.lower[gene], abs(x[gene]) + _OPEN_RANGE) + 1
            is_up = x[gene] < rows.upper[gene] and (
                x[gene] == rows.lower[gene] or random.random() < 0.5
            )
            x[gene] += np.floor(reach ** random.random() ** 2) * (1 if is_up else -1)
        return Genes(np.clip(x, rows.lower, rows.upper), self._run.lean(genome.lean))

    def develop(self, genome: Genes) -> Member[Genes]:
        run, x, weights = self._run, genome.integers.copy(), self._weights(genome.lean)
        solution, breach = self._settle(x, weights)
        if solution is None and run.options.uses("repair") and run.random.random() < 0.25:
            # The LP is drawn towards the genes, so that the child keeps some of its parents.
            costs = weights @ self._costs
            pull = (
                np.abs(costs).mean()
                * run.random.random(len(x))
                * (genome.integers > self._rows.lower)
            )
            costs[self._model.integer] -= pull * np.isfinite(self._rows.upper)
            if (dived := self._lp.dive(costs, run.clock)) is not None:
                x = dived
                solution, breach = self._settle(x, weights)
        values = self._gene_costs @ x if solution is None else self._costs @ solution
        first, second = (values + self._constants).tolist()
        return Member(Genes(x, genome.lean, solution), (first, second), breach)

    def _settle(self, x: Floats, weights: Floats) -> tuple[Floats | None, float]:
        """Repair and improve the genes in place. Returns the solution, or how far off they are."""
        run, rows, activity = self._run, self._rows, self._activity
        costs = weights @ self._gene_costs
        if moves.violation(rows, x, activity) and run.options.uses("repair"):
            moves.repair(rows, costs, x, activity, run.halt)
        if breach := moves.violation(rows, x, activity):
            return None, breach
        # Where an LP has a say, the integers' own costs do not tell what is an improvement.
        if not self._is_mixed and run.options.uses("local-search"):
            self._improve(x, costs)
        solution = self._lp.complete(x, weights @ self._costs, run.clock) if self._is_mixed else x
        if (
            solution is not None
            and self._model.violation(whole := self._model.rounded(solution)) <= 1
        ):
            return whole, 0.0
        return None, 1e-6

    def _improve(self, x: Floats, costs: Floats) -> None:
        room = -1e-12 * float(np.abs(costs).max())
        for _ in range(_MOST_IMPROVEMENTS):
            if self._run.halt[0] or not len(pairs := self._neighbours(x, costs, room, greedy=True)):
                return
            _apply(x, pairs[-1])

    def _neighbours(self, x: Floats, costs: Floats, room: float, greedy: bool) -> Ints:
        rows, activity = self._rows, self._activity
        moves.violation(rows, x, activity)
        options = moves.open_moves(rows, costs, x)
        size = moves.neighbours(rows, costs, x, activity, options, room, greedy, self._pairs)
        return self._pairs[:size]

    def offer(self, member: Member[Genes]) -> None:
        assert member.genome.solution is not None
        self._keep(member.genome.solution, *member.values)

    def _keep(self, x: Floats, first: float, second: float) -> None:
        if not self._run.archive.covers(first, second):
            self._unexplored.append(point := Point.of(first, second, x))
            self._run.archive.add(first, second, point)

    def explore(self) -> None:
        """Pareto local search: keep each neighbour of a new point that nothing yet beats."""
        archive, left = self._run.archive, 0 if self._is_mixed else _EXPLORED_A_GENERATION
        while self._unexplored and left and not self._run.halt[0]:
            point = self._unexplored.pop(int(self._run.random.integers(len(self._unexplored))))
            if (near := archive.surroundings(point.first, point.second, self._sizes)) is None:
                continue
            left, x = left - 1, point.dense(len(self._model.lower))
            pairs = self._neighbours(x, near.weights @ self._costs, near.room, greedy=False)
            changes = self._costs.T[pairs // 2] * ((1 - 2 * (pairs % 2)) * (pairs >= 0))[..., None]
            values = changes.sum(axis=1) + coordinates([point])
            for pair in pairs[archive.uncovered(values)]:
                _apply(moved := x.copy(), pair)
                if self._model.violation(moved) <= 1:
                    self._keep(moved, *(self._costs @ moved + self._constants).tolist())
        if self._is_mixed:
            self._unexplored.clear()

    def _weights(self, lean: float) -> Floats:
        return self._run.archive.weights(lean, self._sizes)


def _apply(x: Floats, pair: Ints) -> None:
    for move in pair[pair >= 0]:
        x[move // 2] += 1 - 2 * (move % 2)
