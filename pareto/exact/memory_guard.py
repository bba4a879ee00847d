"""Keeping a sweep within its memory: by fewer workers, by a refusal, or by stopping in time."""

import logging

from pareto.errors import TooLargeError
from pareto.problems.model import Model
from pareto.runtime.clock import MEMORY_LIMIT, StoppedError
from pareto.runtime.memory import available_gb, resident_gb

log = logging.getLogger("pareto")

# What a solver holds, in bytes, before its search tree grows. With integers it keeps copies.
_AN_ENTRY, _A_ROW_OR_COLUMN, _WITH_INTEGERS = 250, 1200, 3
_SHARE_OF_MACHINE, _OWN_SHARE = 0.9, 0.5  # the latter of one solver's, for our arrays and names


class MemoryGuard:
    """The limit is on what the sweep adds to its process, together with the model."""

    def __init__(self, model: Model, limit_gb: float | None) -> None:
        size = _AN_ENTRY * model.matrix.nnz + _A_ROW_OR_COLUMN * sum(model.matrix.shape)
        self._own_gb = _OWN_SHARE * size / 1e9
        self._solver_gb = size * (1 if model.is_lp else _WITH_INTEGERS) / 1e9
        self._limit_gb = limit_gb or _SHARE_OF_MACHINE * available_gb() + self._own_gb
        self._ceiling_gb = resident_gb() + self._limit_gb - self._own_gb
        self._source = "--memory-limit" if limit_gb else "the memory that is free"

    def workers(self, wanted: int) -> int:
        fitting = int(min((self._limit_gb - self._own_gb) / self._solver_gb, wanted))
        if fitting < 1:
            raise TooLargeError(
                f"The model needs about {self._own_gb + self._solver_gb:.2g} GB with one worker, "
                f"but {self._source} is {self._limit_gb:.2g} GB. Allow more, or shrink the model."
            )
        if fitting < wanted:
            log.warning(f"Using {fitting} of {wanted} workers, to stay within {self._source}.")
        return fitting

    def check(self) -> None:
        if resident_gb() > self._ceiling_gb:
            raise StoppedError(MEMORY_LIMIT)
