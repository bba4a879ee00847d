"""A query in the course of being answered, by several searches in turn."""

import math
import time
from dataclasses import replace

import numpy as np

from pareto.arrays import Floats
from pareto.fronts.dominance import Staircase
from pareto.solvers.base import Answer, Query


class BestSoFar:
    """The best solution and the best bound so far."""

    def __init__(self, query: Query, costs: Floats) -> None:
        self.query, self._costs, self._started = query, costs, time.monotonic()
        self.best: Floats | None = None
        self.value, self.bound = math.inf, -math.inf
        self.margin = float(np.dot(query.weights, query.steps)) / 4
        self._others: Staircase[Floats] = Staircase((0.0, 0.0))
        self.offer(query.start)

    def offer(self, x: Floats | None) -> None:
        if x is None:
            return
        query, values = self.query, self._costs @ x
        is_within = (values <= np.array(query.limits) + np.array(query.steps) / 16).all()
        if is_within and (value := float(values @ query.weights)) < self.value:
            self.best, self.value = x, value
        self._others.add(values[0], values[1], x)

    @property
    def enough(self) -> float:
        """The bound that would end it. With no gap allowed, that is all but the value itself."""
        if self.best is None:
            return math.inf
        query = self.query
        return self.value - max(
            query.gap, 0.9 * query.step, min(self.margin, 1e-11 * abs(self.value))
        )

    @property
    def is_done(self) -> bool:
        return self.best is not None and self.bound >= self.enough

    @property
    def seconds_spent(self) -> float:
        return time.monotonic() - self._started

    def rest(self) -> Query:
        seconds = max(self.query.seconds - self.seconds_spent, 0.0)
        floor = self.bound if self.query.gap else -math.inf
        return replace(self.query, seconds=seconds, start=self.best, floor=floor, hints=())

    def answer(self, answer: Answer) -> Answer:
        solutions = answer.solutions or ([] if self.best is None else [self.best])
        solutions = solutions + [x for x in self._others.items if x is not self.query.start]
        bound = max(answer.bound, self.bound)
        if self.query.step and self.is_done:  # no value lies between the steps
            bound = max(
                bound,
                min(self.value, math.ceil(bound / self.query.step - 1e-3) * self.query.step),
            )
        return replace(answer, solutions=solutions, bound=bound)
