"""Choosing between a warm start and two kinds of fresh solve, by timing them on the model at hand.

A warm start costs in proportion to how far the optimum moves, and a fresh solve the same each time.
So a warm start gets as long as a fresh solve is known to take, and no longer.
"""

import math
from collections.abc import Iterator

WARM, DUAL_SIMPLEX, INTERIOR_POINT = "warm", "simplex", "ipx"
_WORTH_TIMING, _LARGE = 5000, 60_000  # non-zeros
_LEAST_SECONDS = 0.5


class LpStrategy:
    """One for all the workers on a model, so that each learns from the others."""

    def __init__(self, entries: int) -> None:
        self._is_timed = entries > _WORTH_TIMING
        self._first = INTERIOR_POINT if entries > _LARGE else DUAL_SIMPLEX
        self._seconds: dict[str, float] = {}  # the longest that each fresh solve has taken
        self._overruns = self._to_skip = 0

    def tries(self, has_basis: bool) -> Iterator[tuple[str, float]]:
        """Methods, each with the seconds after which the next takes over."""
        if not self._is_timed:
            yield WARM if has_basis else DUAL_SIMPLEX, math.inf
            return
        best = min(self._seconds, key=self._seconds.__getitem__, default=self._first)
        seconds = max(self._seconds.get(best, math.inf), _LEAST_SECONDS)
        if has_basis and self._to_skip:
            self._to_skip -= 1
        elif has_basis:
            yield WARM, seconds
        other = DUAL_SIMPLEX if best == INTERIOR_POINT else INTERIOR_POINT
        if has_basis and other not in self._seconds and self._overruns > 1:
            yield other, seconds
        yield best, math.inf

    def took(self, method: str, seconds: float, finished: bool) -> None:
        if method != WARM:
            spent = seconds if finished else 2 * seconds
            self._seconds[method] = max(self._seconds.get(method, 0.0), spent)
        elif finished:
            self._overruns = 0
        else:
            self._overruns += 1
            self._to_skip = 2 ** (self._overruns - 1) - 1
