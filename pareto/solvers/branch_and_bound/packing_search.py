"""Running the search for set packing from Python."""

import time

import numpy as np

from pareto.arrays import Flags, Floats, Ints
from pareto.problems.model import Model
from pareto.solvers.branch_and_bound.findings import Findings, check_within
from pareto.solvers.branch_and_bound.kernels import packing
from pareto.solvers.branch_and_bound.kernels.packing import DEPTH, FOUND, ZONES
from pareto.solvers.branch_and_bound.kernels.state import MOST_ZONES

_MOST_COLUMNS = 1000
_NODES_BETWEEN_CHECKS = 5000
_TABU_MOVES_A_COLUMN = 50
_MOST_FOUND = 128


def conflicts_of(model: Model) -> Flags | None:
    """Which columns share a row, or None unless it is a set-packing model of modest size."""
    matrix, lower, upper = model.matrix, model.lower, model.upper
    is_binary = len(lower) <= _MOST_COLUMNS and (lower == 0).all() and (upper == 1).all()
    is_packing = (model.row_upper == 1).all() and (model.row_lower <= 0).all()
    if not (is_binary and is_packing and (matrix.data == 1).all()):
        return None
    return np.asarray(((matrix.T @ matrix).toarray() > 0) & ~np.eye(len(lower), dtype=bool))


class PackingSearch:
    """One thread's search."""

    widths = (1, 4)  # one threshold serves them all

    def __init__(self, conflicts: Flags, costs: Floats, ceiling: Floats, halt: Ints) -> None:
        self._conflicts, self._costs, self._halt = conflicts, costs, halt
        self._ceiling = ceiling
        size = len(conflicts)
        words = (size + 63) // 64
        self._order = np.arange(size)
        self._state = packing.Packing(
            tally=np.zeros(4, np.int64),
            rivals=np.zeros((size, words), np.int64),
            costs=np.zeros((2, size)),
            weights=np.zeros(2),
            gains=np.zeros(size),
            zones=np.zeros((MOST_ZONES, 2)),
            steps=np.zeros(2),
            found=np.zeros((_MOST_FOUND, size)),
            free=np.zeros((size + 1, words), np.int64),
            values=np.zeros((size + 1, 2)),
            branches=np.zeros((size + 1, size + 1), np.int64),
            bounds=np.zeros((size + 1, size + 1)),
            left=np.zeros((size + 1, 2), np.int64),
            unsplit=np.zeros(size),
            sets=np.zeros((2, words), np.int64),
            columns=np.zeros((3, size), np.int64),
        )

    def search(
        self, corners: Floats, weights: Floats, steps: Floats, seconds: float, most_zones: int
    ) -> Findings:
        started, state = time.monotonic(), self._state
        gains = -weights @ self._costs
        order = self._order = _colouring_order(self._conflicts, np.maximum(gains, 0))
        state.rivals[:] = _as_bits(self._conflicts[order][:, order])
        state.costs[:], state.gains[:] = self._costs[:, order], gains[order]
        state.weights[:], state.steps[:] = weights, steps
        state.free[0] = _as_bits(np.ones((1, len(order)), bool))
        state.tally[DEPTH], state.left[0] = 0, -1
        self._put_zones(np.minimum(corners, self._ceiling))
        packing.tabu_search(state, _TABU_MOVES_A_COLUMN * len(order))
        return self._run(started, seconds, most_zones)

    def resume(self, corners: Floats, seconds: float, most_zones: int) -> Findings:
        zones = np.minimum(corners, self._ceiling)
        check_within(zones, self._state.zones[: self._state.tally[ZONES]])
        self._put_zones(zones)
        return self._run(time.monotonic(), seconds, most_zones)

    def _put_zones(self, zones: Floats) -> None:
        self._state.zones[: len(zones)], self._state.tally[ZONES] = zones, len(zones)

    def _run(self, started: float, seconds: float, most_zones: int) -> Findings:
        state, tally, findings = self._state, self._state.tally, Findings()
        while True:
            packing.search_packings(state, _NODES_BETWEEN_CHECKS)
            findings.solutions.extend(state.found[: tally[FOUND], np.argsort(self._order)])
            findings.seconds, tally[FOUND] = time.monotonic() - started, 0
            zones = state.zones[: tally[ZONES]]
            corners = np.where(zones >= self._ceiling, np.inf, zones)
            if tally[DEPTH] < 0:
                findings.empty = corners
                return findings
            findings.outgrown = len(zones) > min(most_zones, MOST_ZONES - 1)
            if findings.outgrown:
                return findings
            if findings.seconds > seconds or self._halt[0]:
                untried, listed = state.left[: tally[DEPTH]].T
                findings.unfinished = corners
                findings.progress = float((listed - untried - 1) @ np.cumprod(1 / listed))
                return findings


def _colouring_order(conflicts: Flags, gains: Floats) -> Ints:
    """Branches come from the end of this order: there go the columns that gain and bar the most."""
    barred, is_left, order = conflicts @ gains, np.ones(len(gains), bool), []
    for _ in gains:
        order.append(column := int(np.where(is_left, barred * gains, -np.inf).argmax()))
        is_left[column] = False
        barred -= conflicts[column] * gains[column]
    return np.array(order[::-1])


def _as_bits(flags: Flags) -> Ints:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")
