"""HiGHS, which is handed arrays because its own readers drop or refuse parts of a model."""

import math
import threading
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import highspy
import numpy as np

from pareto.arrays import Floats, Ints
from pareto.errors import UnavailableError
from pareto.problems.model import Model
from pareto.runtime.threads import in_thread
from pareto.solvers.base import Answer, Care, Query, Status
from pareto.solvers.parameters import apply_parameters

Result = TypeVar("Result")

_Ended = highspy.HighsModelStatus
_STATUSES = {
    _Ended.kOptimal: Status.OPTIMAL,
    _Ended.kObjectiveTarget: Status.OPTIMAL,
    _Ended.kInfeasible: Status.INFEASIBLE,
    _Ended.kUnboundedOrInfeasible: Status.UNBOUNDED,
    _Ended.kUnbounded: Status.UNBOUNDED,
    _Ended.kTimeLimit: Status.OUT_OF_TIME,
    _Ended.kSolutionLimit: Status.OUT_OF_TIME,
    _Ended.kInterrupt: Status.INTERRUPTED,
    _Ended.kMemoryLimit: Status.FAILED,
}
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_improving_solution_save": True,
    "small_matrix_value": 1e-12,
    "threads": 1,  # its branch and bound gains little from more; the search runs several solves
}
_LARGEST_SEMI_BOUND = 1e5  # HiGHS lowers a larger one
_SEARCHES = (
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_heuristic_run_feasibility_jump",
    "mip_allow_restart",
)
PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1


def in_own_thread(call: Callable[[], Result]) -> Result:
    """HiGHS fixes its number of threads for each thread that runs it, and then refuses any other.

    So it never runs in a thread of the user's, who may run it there before or afterwards.
    """
    return call() if threading.current_thread().name.startswith("pareto") else in_thread(call)


class Highs:
    name = "highs"
    version = (
        f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"
    )

    def __init__(self, model: Model, costs: Floats) -> None:
        if missing := _beyond_highs(model):
            raise UnavailableError(f"HiGHS cannot represent {', '.join(missing)}")
        self._source = model
        self._costs = costs
        self._columns = np.arange(len(model.lower), dtype=np.int32)
        self.halt = np.zeros(1, np.int64)  # a solve ends soon after this is set
        self._highs: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._limit_rows: dict[int, int] = {}  # added on first use: dense rows slow the simplex
        self._changed: Ints | None = None  # the columns whose bounds the last query set
        self._presolve = "choose"
        self.has_good_starts = False
        self._most_nodes = highspy.kHighsIInf
        self._users: dict[str, str] = {}  # the options that the user has set
        matrix = model.matrix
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
            model.row_lower,
            model.row_upper,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            model.integer + 2 * model.semi,
        )
        if loaded == highspy.HighsStatus.kError:
            raise UnavailableError("HiGHS refuses the model; it takes no coefficient above 1e15")
        highs = self._highs
        polls = (
            (highs.cbSimplexInterrupt, highs.cbIpmInterrupt)
            if model.is_lp
            else (highs.cbMipInterrupt,)
        )
        for poll in polls:
            poll.subscribe(lambda event: event.interrupt(bool(self.halt[0])))

    def configure(self, params: Mapping[str, Any], is_first: bool) -> None:
        def set_one(name: str, value: Any) -> bool:
            self._users[name.lower()] = text = (
                str(value).lower() if isinstance(value, bool) else str(value)
            )
            return bool(self._highs.setOptionValue(name.lower(), text) == highspy.HighsStatus.kOk)

        apply_parameters(params, "HiGHS", set_one, is_first)

    def _set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def limit_nodes(self, nodes: int) -> None:
        """Unlike a time limit, this stops a solve at the same place every time."""
        self._most_nodes = nodes

    def skip_presolve(self) -> None:
        self._presolve = "off"

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def solve(self, query: Query, costs: Floats | None = None) -> Answer:
        """`costs` take the place of the query's weighted sum."""
        highs, is_lp = self._highs, self._source.is_lp
        costs = query.weights @ self._costs if costs is None else costs
        highs.changeColsCost(len(self._columns), self._columns, costs)
        self._restrict(query)
        self._set_options(query)
        if not is_lp or query.care > Care.TIGHT:
            highs.clearSolver()
        if not is_lp and query.start is not None:
            highs.setSolution(len(self._columns), self._columns, query.start)
        return in_own_thread(partial(self._answer, query))

    def _answer(self, query: Query) -> Answer:
        """`TimedHighs` may try several methods here."""
        return self._run(query)

    def _add_limit(self, axis: int, limit: float) -> None:
        self._limit_rows[axis] = self._highs.getNumRow()
        used = np.flatnonzero(self._costs[axis]).astype(np.int32)
        self._highs.addRow(-np.inf, limit, len(used), used, self._costs[axis, used])

    def _restrict(self, query: Query) -> None:
        highs, model = self._highs, self._source
        for axis, limit in enumerate(query.limits):
            if axis in self._limit_rows:
                highs.changeRowBounds(self._limit_rows[axis], -np.inf, limit)
            elif limit < math.inf:
                self._add_limit(axis, limit)
        columns = query.bounds[0] if query.bounds else None
        if (changed := self._changed) is not None and changed is not columns:
            self._set_bounds(changed, model.lower[changed], model.upper[changed])
        if query.bounds:
            self._set_bounds(*query.bounds)
        self._changed = columns

    def _set_options(self, query: Query) -> None:
        highs, is_lp, care = self._highs, self._source.is_lp, query.care
        is_other = care is Care.OTHER_ALGORITHM
        is_tight = care is not Care.USUAL and (is_lp or not is_other)
        mip_tolerance = 1e-9 if is_tight else 1e-5 if is_other else query.tolerance
        options = {
            # The simplex method reads the clock of all runs so far, branch and bound of this one.
            "time_limit": query.seconds + (highs.getRunTime() if is_lp else 0.0),
            "mip_feasibility_tolerance": mip_tolerance,
            "primal_feasibility_tolerance": 1e-10 if is_tight else min(query.tolerance, 1e-7),
            "dual_feasibility_tolerance": 1e-10 if is_tight else 1e-8,
            "solver": "choose",
            "mip_abs_gap": query.gap,
            "presolve": "off" if care > Care.TIGHT else self._presolve,
            "simplex_strategy": PRIMAL_SIMPLEX if is_lp and is_other else DUAL_SIMPLEX,
        }
        if not is_lp:
            # From a good start, HiGHS's own searches for one take longer than the proof.
            searches = query.start is None or not self.has_good_starts
            options |= {
                **dict.fromkeys(_SEARCHES, searches),
                "mip_heuristic_effort": 0.05 * searches,
                "mip_max_nodes": query.most_nodes or self._most_nodes,
                "objective_target": query.floor + query.gap if query.gap else -math.inf,
            }
        for name, value in (options | (self._users if care is Care.USUAL else {})).items():
            highs.setOptionValue(name, value)

    def _run(self, query: Query) -> Answer:
        highs, is_lp = self._highs, self._source.is_lp
        highs.run()
        ended, info = highs.getModelStatus(), highs.getInfo()
        status = _STATUSES.get(ended, Status.UNSURE)
        detail = f"HiGHS ended with status {highs.modelStatusToString(ended)!r}"
        if status is Status.INFEASIBLE and is_lp:
            _, has_ray, ray = highs.getDualRay()
            return Answer(status, detail=detail, duals=self._duals(ray) if has_ray else None)
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.FAILED):
            return Answer(status, detail=detail)
        solution, solutions = highs.getSolution(), []
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if solution.value_valid and (is_feasible or status in (Status.OPTIMAL, Status.UNSURE)):
            earlier = [] if is_lp else highs.getSavedMipSolutions()
            size = len(self._columns)  # the earlier ones may hold helper columns of HiGHS's own
            solutions = [np.array(s.col_value[:size]) for s in (solution, *earlier)]
        if not np.isfinite(solutions).all():  # it has been seen to call NaN optimal
            return Answer(Status.UNSURE if status is Status.OPTIMAL else status, detail=detail)
        duals = self._duals(solution.row_dual) if is_lp and solution.dual_valid else None
        if status is Status.OPTIMAL and solutions:
            bound = (
                info.mip_dual_bound if query.gap and not is_lp else info.objective_function_value
            )
            return Answer(status, solutions, bound, detail, duals)
        if status in (Status.OPTIMAL, Status.UNSURE):
            return Answer(Status.UNSURE, solutions, detail=detail, duals=duals)
        reached_tree = not is_lp and info.valid and info.mip_node_count > 0
        return Answer(status, solutions, info.mip_dual_bound if reached_tree else -math.inf, detail)

    def _duals(self, values: Any) -> Floats:
        rows, values = len(self._source.row_lower), np.asarray(values)
        limits = [values[self._limit_rows[k]] if k in self._limit_rows else 0.0 for k in range(2)]
        return np.append(values[:rows], limits)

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
        _, iis = in_own_thread(highs.getIis)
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
