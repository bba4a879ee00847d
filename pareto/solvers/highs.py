"""HiGHS, which is handed arrays because its own readers drop or refuse parts of a model."""

import math
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.model import Floats, Ints, Model
from pareto.solvers.base import Answer, Query, Status, UnavailableError

_Ended = highspy.HighsModelStatus
_STATUSES = {
    _Ended.kOptimal: Status.OPTIMAL,
    _Ended.kInfeasible: Status.INFEASIBLE,
    _Ended.kUnboundedOrInfeasible: Status.UNBOUNDED,
    _Ended.kUnbounded: Status.UNBOUNDED,
    _Ended.kTimeLimit: Status.OUT_OF_TIME,
    _Ended.kSolutionLimit: Status.OUT_OF_TIME,
    _Ended.kInterrupt: Status.INTERRUPTED,
}
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_improving_solution_save": True,
    "dual_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "threads": 1,  # its branch and bound gains little from more; the search runs several solves
}
_LARGEST_SEMI_BOUND = 1e5  # HiGHS lowers a larger one


class Highs:
    name = "highs"
    version = (
        f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"
    )

    def __init__(self, model: Model, costs: Floats, first: bool) -> None:
        if missing := _beyond_highs(model):
            raise UnavailableError(f"HiGHS cannot represent {', '.join(missing)}")
        self._source = model
        self._costs = costs
        self._columns = np.arange(len(model.lower), dtype=np.int32)
        self.halt = np.zeros(1, np.int64)  # a solve ends soon after this is set
        self._highs: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        matrix = csr_array(vstack([model.matrix, csr_array(costs)]))
        loaded = self._highs.passModel(
            matrix.shape[1],
            matrix.shape[0],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.zeros(matrix.shape[1]),
            model.lower,
            model.upper,
            np.append(model.row_lower, [-np.inf, -np.inf]),
            np.append(model.row_upper, [np.inf, np.inf]),
            matrix.indptr,
            matrix.indices,
            matrix.data,
            model.integer + 2 * model.semi,
        )
        if loaded == highspy.HighsStatus.kError:
            raise UnavailableError("HiGHS refuses the model; it takes no coefficient above 1e15")
        polled = self._highs.cbSimplexInterrupt if model.is_lp else self._highs.cbMipInterrupt
        polled.subscribe(lambda event: event.interrupt(bool(self.halt[0])))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def limit_nodes(self, nodes: int) -> None:
        """Unlike a time limit, this stops a solve at the same place every time."""
        self._highs.setOptionValue("mip_max_nodes", nodes)

    def skip_presolve(self) -> None:
        self._highs.setOptionValue("presolve", "off")

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def solve(self, query: Query, costs: Floats | None = None) -> Answer:
        """`costs` take the place of the query's weighted sum."""
        highs, is_lp = self._highs, self._source.is_lp
        costs = query.weights @ self._costs if costs is None else costs
        highs.changeColsCost(len(self._columns), self._columns, costs)
        for place, limit in enumerate(query.limits):
            highs.changeRowBounds(len(self._source.rows) + place, -np.inf, limit)
        # The simplex method reads the clock of all runs so far, branch and bound that of this one.
        highs.setOptionValue("time_limit", query.seconds + (highs.getRunTime() if is_lp else 0.0))
        highs.setOptionValue("mip_feasibility_tolerance", query.tolerance)
        highs.setOptionValue("primal_feasibility_tolerance", min(query.tolerance, 1e-7))
        if not is_lp:
            highs.clearSolver()
            if query.start is not None:
                highs.setSolution(len(self._columns), self._columns, query.start)
        highs.run()
        ended, info = highs.getModelStatus(), highs.getInfo()
        status = _STATUSES.get(ended, Status.FAILED)
        detail = f"HiGHS ended with status {highs.modelStatusToString(ended)!r}"
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.FAILED):
            return Answer(status, detail=detail)
        solutions = []
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            earlier = [] if is_lp else highs.getSavedMipSolutions()
            size = len(self._columns)  # the earlier ones may hold helper columns of HiGHS's own
            solutions = [np.array(s.col_value[:size]) for s in (highs.getSolution(), *earlier)]
        if status is Status.OPTIMAL:
            return Answer(status, solutions, info.objective_function_value, detail)
        reached_tree = not is_lp and info.valid and info.mip_node_count > 0
        return Answer(status, solutions, info.mip_dual_bound if reached_tree else -math.inf, detail)

    def interrupt(self) -> None:
        self.halt[0] = 1

    def conflict(self, seconds: float) -> list[str]:
        """Found only where the rows conflict even with fractions allowed."""
        highs, size = self._highs, len(self._columns)
        if self._source.semi.any():
            return []
        highs.changeColsIntegrality(size, self._columns, np.zeros(size, np.uint8))
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.setOptionValue("iis_time_limit", seconds)
        highs.setOptionValue("iis_strategy", int(highspy.IisStrategy.kIisStrategyIrreducible))
        _, iis = highs.getIis()
        if not iis.valid_:
            return []
        free = int(highspy.IisBoundStatus.kIisBoundStatusFree)
        columns = [j for j, side in zip(iis.col_index_, iis.col_bound_, strict=True) if side > free]
        return [
            *(self._source.rows[i] for i in iis.row_index_ if i < len(self._source.rows)),
            *(f"the bounds of {self._source.variables[j]}" for j in columns),
        ]

    def close(self) -> None:
        self._highs.clearCallbacks()
        self._highs.clear()


def _beyond_highs(model: Model) -> list[str]:
    missing = list(model.extras)
    odd = model.semi & ((model.upper > _LARGEST_SEMI_BOUND) | (model.lower < 0))
    if odd.any():
        name = model.variables[int(odd.argmax())]
        missing.append(f"semi-continuous variables with bounds outside 0 to 100000, such as {name}")
    return missing
