"""Choosing between a warm start and two kinds of fresh solve, by timing them on the model at hand.

A warm start costs in proportion to how far the optimum moves, and a fresh solve the same each time.
So a warm start gets as long as a fresh solve is known to take, and no longer.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pareto.arrays import Floats, Pair

WARM_PRIMAL, WARM_DUAL, DUAL_SIMPLEX, INTERIOR_POINT = "primal", "dual", "simplex", "ipx"
_WORTH_TIMING, _LARGE = 5000, 60_000  # non-zeros
_LEAST_SECONDS, _MOST_BASES = 0.5, 64
_SHARE_FOR_A_NODE = 0.4


class LpStrategy:
    """For an LP of which only the costs change. One serves all the workers on a model."""

    def __init__(self, entries: int) -> None:
        self._is_timed = entries > _WORTH_TIMING
        self._first = INTERIOR_POINT if entries > _LARGE else DUAL_SIMPLEX
        self._seconds: dict[str, float] = {}  # the longest that each fresh solve has taken
        self._overruns = self._to_skip = 0
        self._bases: deque[tuple[Floats, Any]] = deque(maxlen=_MOST_BASES)

    def keep(self, values: Floats, basis: Callable[[], Any]) -> Any:
        """An optimal basis, from which any worker may start. Returns it, if it was wanted."""
        if not self._is_timed:
            return None
        self._bases.append((values, kept := basis()))
        return kept

    def basis_near(self, values: Pair | None) -> Any:
        if values is None or not (kept := self._bases.copy()):
            return None
        apart = np.abs(np.array([each for each, _ in kept]) - values)
        return kept[int((apart / (apart.max(axis=0) + 1e-300)).sum(axis=1).argmin())][1]

    def tries(self, has_basis: bool) -> Iterator[tuple[str, float]]:
        """Methods, each with the seconds after which the next takes over."""
        # New costs leave the basis feasible, which suits the primal method.
        if not self._is_timed:
            yield WARM_PRIMAL if has_basis else DUAL_SIMPLEX, math.inf
            return
        best = min(self._seconds, key=self._seconds.__getitem__, default=self._first)
        seconds = max(self._seconds.get(best, math.inf), _LEAST_SECONDS)
        if has_basis and self._to_skip:
            self._to_skip -= 1
        elif has_basis:
            yield WARM_PRIMAL, seconds
        other = DUAL_SIMPLEX if best == INTERIOR_POINT else INTERIOR_POINT
        if has_basis and other not in self._seconds and self._overruns > 1:
            yield other, seconds
        yield best, math.inf

    def took(self, method: str, seconds: float, finished: bool) -> None:
        if method != WARM_PRIMAL:
            spent = seconds if finished else 2 * seconds
            self._seconds[method] = max(self._seconds.get(method, 0.0), spent)
        elif finished:
            self._overruns = 0
        else:
            self._overruns += 1
            self._to_skip = 2 ** (self._overruns - 1) - 1


class NodeStrategy:
    """For a large relaxation, whose bounds change too. Its presolve gains from each fixed one."""

    def __init__(self) -> None:
        self.changed = 0  # how many bounds differ from those of the last solve
        self._seconds = math.inf  # a running mean of the fresh solves
        self._chances = [1.0, 1.0, 1.0]  # that a warm start is in time, by the bounds changed

    def tries(self, has_basis: bool) -> Iterator[tuple[str, float]]:
        self._chances[kind := min(self.changed, 2)] += 0.02  # so that none is given up for good
        if has_basis and self._chances[kind] > _SHARE_FOR_A_NODE:
            yield WARM_DUAL, _SHARE_FOR_A_NODE * self._seconds
        yield DUAL_SIMPLEX, math.inf

    def took(self, method: str, seconds: float, finished: bool) -> None:
        if method == WARM_DUAL:
            kind = min(self.changed, 2)
            self._chances[kind] += 0.3 * (finished - self._chances[kind])
        elif finished:
            self._seconds = seconds if self._seconds == math.inf else (self._seconds + seconds) / 2
