"""Running the search on LP bounds from Python."""

import time

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.solvers.branch_and_bound.findings import Findings, check_within
from pareto.solvers.branch_and_bound.kernels import explore
from pareto.solvers.branch_and_bound.kernels.branching import NONE
from pareto.solvers.branch_and_bound.kernels.state import (
    ACTIVE,
    DEPTH,
    FOUND,
    ITERATIONS,
    LEVEL,
    NODES,
    PIVOTS,
    STORED,
    TIGHT,
    TRAIL,
    WORK,
    ZONES,
    Matrix,
    allocate,
)

_TIGHT_ROWS_A_ZONE, _MOST_ZONES_TOGETHER = 100, 32
_WORK_BETWEEN_CHECKS = 20_000_000  # some hundredths of a second


class Explorer:
    """One thread's tree. Each search starts from the last one's root basis and pseudo-costs."""

    def __init__(self, matrix: Matrix, scale: Floats, halt: Ints) -> None:
        self._matrix, self._scale = matrix, scale
        self._state = (matrix, *allocate(matrix, halt))
        _, self._node, self._basis, self._pending, self._window = self._state
        self._first = len(self._node.active)
        self._ceiling = matrix.upper[self._first : self._first + 2]
        self.ceiling = self._ceiling / scale  # no solution has higher objective values
        self._root: tuple[Ints, Floats] | None = None  # its tally and its part of the store
        self._is_at_root = False
        self._basis.place[:], self._basis.norms[:] = -1, 1.0

    @property
    def widths(self) -> tuple[int, int]:
        """A large basis makes the top of the tree dear, so that more zones should share it."""
        tight = int(self._root[0][TIGHT]) if self._root else 0
        return tight // _TIGHT_ROWS_A_ZONE, _MOST_ZONES_TOGETHER

    def search(
        self, corners: Floats, weights: Floats, steps: Floats, seconds: float, most_zones: int
    ) -> Findings:
        self._begin(corners, weights, steps)
        return self._run(seconds, most_zones)

    def resume(self, corners: Floats, seconds: float, most_zones: int) -> Findings:
        zones = np.minimum(corners * self._scale, self._ceiling)
        check_within(zones, self._window.zones[: self._node.tally[ZONES]])
        self._put_zones(zones)
        return self._run(seconds, most_zones)

    def search_with_fixed(
        self,
        columns: Ints,
        values: Floats,
        corners: Floats,
        weights: Floats,
        steps: Floats,
        nodes: int,
    ) -> tuple[list[Floats], bool]:
        """Solutions with these values in these columns, and whether the nodes were enough."""
        node = self._node
        if not self._root:
            self._begin(corners, weights, steps)
            self._advance(0)
        self._begin(corners, weights, steps)
        self._is_at_root = False
        node.trail_column[: len(columns)] = columns
        node.trail_bounds[: len(columns)] = np.column_stack(
            [node.lower[columns], node.upper[columns]]
        )
        node.lower[columns] = node.upper[columns] = values
        node.tally[TRAIL] = self._pending.tally[0, TRAIL] = len(columns)
        solutions: list[Floats] = []
        ended, last = explore.PAUSED, node.tally[NODES] + nodes
        while ended == explore.PAUSED and node.tally[NODES] < last and not self.is_halted:
            ended = self._advance(_WORK_BETWEEN_CHECKS // 16)
            solutions.extend(self._window.found[: node.tally[FOUND]].copy())
        return solutions, ended == explore.EXHAUSTED

    @property
    def is_halted(self) -> bool:
        return bool(self._window.halt[0])

    def relaxed_first_objective(self) -> float:
        """Its value at the root of a search with no limit on it. A guide, not a proof."""
        self._put_root(self._ceiling[None])
        self._advance(0)
        return float(self._node.x[self._first] / self._scale[0])

    def _begin(self, corners: Floats, weights: Floats, steps: Floats) -> None:
        self._window.steps[:] = steps * self._scale
        self._node.weights[:] = weights / self._scale / (weights / self._scale).sum()
        self._put_root(np.minimum(corners * self._scale, self._ceiling))

    def _run(self, seconds: float, most_zones: int) -> Findings:
        started, tally, window = time.monotonic(), self._node.tally, self._window
        findings, work = Findings(), _WORK_BETWEEN_CHECKS // 16
        while True:
            ended = self._advance(0 if self._is_at_root else work)
            work = min(2 * work, _WORK_BETWEEN_CHECKS)
            findings.solutions.extend(window.found[: tally[FOUND]].copy())
            findings.seconds = time.monotonic() - started
            zones = window.zones[: tally[ZONES]]
            corners = np.where(zones >= self._ceiling, np.inf, zones / self._scale)
            if ended == explore.EXHAUSTED:
                findings.empty = corners
                return findings
            findings.outgrown = len(zones) > most_zones
            if ended == explore.TOO_LARGE or findings.outgrown:
                return findings
            if findings.seconds > seconds or window.halt[0]:
                findings.unfinished = corners
                findings.progress = 1 - (0.5 ** self._pending.tally[: tally[DEPTH], LEVEL]).sum()
                return findings

    def _advance(self, work: int) -> int:
        tally, pending = self._node.tally, self._pending
        tally[WORK] = tally[FOUND] = 0
        ended = explore.advance(*self._state, np.zeros(4), np.zeros(5), work)
        if self._is_at_root and ended == explore.PAUSED:
            end = pending.tally[1, STORED] if tally[DEPTH] > 1 else tally[STORED]
            self._root = (pending.tally[0].copy(), pending.store[:end].copy())
            self._is_at_root = bool(tally[ITERATIONS])
        return ended

    def _put_zones(self, zones: Floats) -> None:
        self._window.zones[: len(zones)], self._node.tally[ZONES] = zones, len(zones)

    def _put_root(self, zones: Floats) -> None:
        """Leave it alone on the stack."""
        node, pending = self._node, self._pending
        self._put_zones(zones)
        node.lower[:], node.upper[:] = self._matrix.lower, self._matrix.upper
        node.active[:] = np.arange(self._first)
        node.tally[:TIGHT] = pending.tally[0] = 0
        pending.store[: 2 * len(node.fixed)] = 1.0  # the norms of a basis of slacks
        if self._root:
            tally, store = self._root
            pending.tally[0, [TIGHT, PIVOTS]], pending.store[: len(store)] = (
                tally[[TIGHT, PIVOTS]],
                store,
            )
        pending.store[: len(node.fixed)] = 0.0
        node.tally[DEPTH], pending.tally[0, ACTIVE] = 1, self._first
        pending.branch[0, 0], pending.box[0] = NONE, (np.inf, np.inf, *node.weights)
        self._is_at_root = True
