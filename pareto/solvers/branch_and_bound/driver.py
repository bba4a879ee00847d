"""Running the tree's kernels from Python."""

import time
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Floats, Ints
from pareto.problems.model import Model
from pareto.runtime.compiling import announcing, is_cached
from pareto.solvers.branch_and_bound.kernels import explore
from pareto.solvers.branch_and_bound.kernels.state import FOUND, WORK, ZONES, Matrix, allocate
from pareto.solvers.branch_and_bound.layout import finite_bounds, lay_out

_WORK_BETWEEN_CHECKS = 20_000_000  # some hundredths of a second


@dataclass
class Findings:
    solutions: list[Floats] = field(default_factory=list)
    empty: Floats | None = None  # the corners of the final zones, if all are proven empty
    outgrown: bool = False  # it stopped because the solutions had split the zones into many
    seconds: float = 0.0


class Explorer:
    """One thread's tree. It keeps what it learns about branching from one search to the next."""

    def __init__(self, matrix: Matrix, scale: Floats, halt: Ints) -> None:
        self._scale = scale
        self._state = (matrix, *allocate(matrix, halt))

    def search(
        self, corners: Floats, weights: Floats, steps: Floats, seconds: float, most_zones: int
    ) -> Findings:
        """Look for solutions in zones given by rising first and falling second corner."""
        matrix, node, _, window = self._state
        started = time.monotonic()
        first = len(matrix.lower) - len(matrix.reach)
        ceiling = matrix.upper[first : first + 2]
        window.zones[: len(corners)] = np.minimum(corners * self._scale, ceiling)
        window.steps[:] = steps * self._scale
        window.weights[:] = weights / self._scale / (weights / self._scale).sum()
        node.tally[ZONES] = len(corners)
        explore.begin(*self._state)
        findings, box, branch = Findings(), np.zeros(2), np.zeros(5)
        work = _WORK_BETWEEN_CHECKS // 16
        while True:
            node.tally[WORK] = node.tally[FOUND] = 0
            ended = explore.advance(*self._state, box, branch, work)
            work = min(2 * work, _WORK_BETWEEN_CHECKS)
            findings.solutions.extend(window.found[: node.tally[FOUND]].copy())
            findings.seconds = time.monotonic() - started
            if ended == explore.EXHAUSTED:
                zones = window.zones[: node.tally[ZONES]]
                findings.empty = np.where(zones >= ceiling, np.inf, zones / self._scale)
                return findings
            findings.outgrown = bool(node.tally[ZONES] > most_zones)
            late = findings.seconds > seconds or window.halt[0]
            if ended == explore.TOO_DEEP or findings.outgrown or late:
                return findings

    def relaxed_first_objective(self) -> float:
        """Its value at the root of a search with no limit on it. A guide, not a proof."""
        matrix, node, _, window = self._state
        first = len(matrix.lower) - len(matrix.reach)
        window.zones[0], node.tally[ZONES] = matrix.upper[first : first + 2], 1
        explore.begin(*self._state)
        node.tally[WORK] = node.tally[FOUND] = 0
        explore.advance(*self._state, np.zeros(2), np.zeros(5), 0)
        return float(node.x[first] / self._scale[0])


def explorer_of(model: Model, costs: Floats, halt: Ints) -> Explorer:
    bounds = finite_bounds(model)
    assert bounds, "the portfolio offers only models that the tree can take"
    return Explorer(*lay_out(costs, model.matrix, (model.row_lower, model.row_upper), bounds), halt)


def is_compiled() -> bool:
    return is_cached(explore.advance)


def load() -> None:
    """Bring the kernels into memory, compiling them if need be, by searching a tiny model."""
    none, ones = np.zeros(0), np.ones(2)
    matrix, scale = lay_out(np.eye(2), csr_array((0, 2)), (none, none), (np.zeros(2), ones))
    with announcing("the branch and bound for integer models"):
        Explorer(matrix, scale, np.zeros(1, np.int64)).search(np.ones((1, 2)), ones, ones, 1.0, 9)
