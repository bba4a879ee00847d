"""Gurobi, on a copy of the user's model or on one built from the arrays."""

import math
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from pareto.arrays import Floats, Ints
from pareto.errors import UnavailableError
from pareto.problems.model import Model
from pareto.runtime.gurobi import quiet_environment
from pareto.solvers.base import Answer, Care, Query, Status
from pareto.solvers.callback import Relay
from pareto.solvers.parameters import apply_parameters

_STATUSES = {
    GRB.OPTIMAL: Status.OPTIMAL,
    GRB.USER_OBJ_LIMIT: Status.OPTIMAL,
    GRB.INFEASIBLE: Status.INFEASIBLE,
    GRB.INF_OR_UNBD: Status.UNBOUNDED,
    GRB.UNBOUNDED: Status.UNBOUNDED,
    GRB.TIME_LIMIT: Status.OUT_OF_TIME,
    GRB.INTERRUPTED: Status.INTERRUPTED,
    GRB.NUMERIC: Status.UNSURE,
    GRB.SUBOPTIMAL: Status.UNSURE,
}
_STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}

# A user's settings carry over, but for those that would end a solve early and call it optimal.
_OURS = {
    "OutputFlag": 0,
    "MIPGap": 0.0,
    "Cutoff": math.inf,
    "BestBdStop": math.inf,
    "PoolSearchMode": 0,
    "ResultFile": "",
}
# Set on an environment, these say that its licence is counted, or billed, by the environment.
_LICENCE = ("TokenServer", "ComputeServer", "CSManager", "CloudAccessID", "WLSAccessID", "WLSToken")
# Asked for too much, the barrier method gives up. So each later try asks for less.
_CURVE_TOLERANCES = (1e-8, 1e-8, 1e-7, 1e-6)
_CAREFUL = {"Presolve": 0, "NumericFocus": 2, "IntegralityFocus": 1}


class Gurobi:
    name = "gurobi"
    version = ".".join(map(str, gp.gurobi.version()))

    def __init__(self, model: Model, costs: Floats, first: bool) -> None:
        """Only the first solver may share the user's environment, as it is not thread-safe."""
        self._source = model
        self._costs = costs
        self._interrupted = False
        with ExitStack() as owned:
            try:
                if model.native is None:
                    empty = gp.Model(env=owned.enter_context(quiet_environment()))
                elif first:
                    empty = model.native.model.copy()
                else:
                    environment = owned.enter_context(_environment_like(model.native.model))
                    empty = model.native.model.copy(env=environment)
                self._model: Any = owned.enter_context(empty)
                self._origins = _load(model, empty)
                self._prepare()
            except gp.GurobiError as error:
                if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                    size = f"{len(model.lower)} variables and {len(model.rows)} rows"
                    raise UnavailableError(f"The Gurobi licence is too small for {size}") from error
                raise UnavailableError(f"Gurobi cannot take the model ({error})") from error
            self._owned = owned.pop_all()

    def _prepare(self) -> None:
        model = self._model
        for name, value in _OURS.items():
            model.setParam(name, value)
        self._variables = model.getVars()
        model.ModelSense = GRB.MINIMIZE
        model.NumStart = 0
        self._usual = {name: model.getParamInfo(name)[2] for name in (*_CAREFUL, "Method")}
        self._changed: Ints | None = None  # the columns whose bounds the last query set
        self._limits: Any = None
        if not self._source.is_lp:  # an LP is seldom limited, and dense rows slow the simplex
            self._add_limits()
        native = self._source.native
        self._relay = Relay(native, model) if native and native.callback is not None else None
        if self._relay:
            model.Params.LazyConstraints = 1
        # A size-limited licence refuses only here, and counts the two rows above.
        model.Params.TimeLimit = 0
        model.optimize()
        model.reset()

    def configure(self, params: Mapping[str, Any], is_first: bool) -> None:
        def set_one(name: str, value: Any) -> bool:
            name, kind, _, least, most, *_ = self._model.getParamInfo(name)
            with suppress(ValueError, TypeError, gp.GurobiError):
                if kind is str or (
                    least <= float(value) <= most and kind(float(value)) == float(value)
                ):
                    self._model.setParam(name, str(value) if kind is str else kind(float(value)))
                    self._usual |= {name: self._model.getParamInfo(name)[2]}
                    return True
            return False

        apply_parameters(params, "Gurobi", set_one, is_first)

    def _add_limits(self) -> None:
        self._limits = self._model.addMConstr(self._costs, None, "<", np.full(2, GRB.INFINITY))

    def _restrict(self, query: Query) -> None:
        if self._limits is None and min(query.limits) < math.inf:
            self._add_limits()
        if self._limits is not None:
            self._limits.RHS = np.array(query.limits)
        source, columns = self._source, query.bounds[0] if query.bounds else None
        if (changed := self._changed) is not None and changed is not columns:
            self._set_bounds(changed, source.lower[changed], source.upper[changed])
        if query.bounds:
            self._set_bounds(*query.bounds)
        self._changed = columns

    def _set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        variables = [self._variables[column] for column in columns.tolist()]
        self._model.setAttr("LB", variables, lower.tolist())
        self._model.setAttr("UB", variables, upper.tolist())

    def _set_parameters(self, query: Query, unit: float) -> None:
        is_lp, is_other = self._source.is_lp, query.care is Care.OTHER_ALGORITHM
        is_tight = query.care is not Care.USUAL and (is_lp or not is_other)
        tolerance = 1e-9 if is_tight else 1e-5 if is_other else query.tolerance
        parameters = {
            **self._usual,
            **(_CAREFUL if query.care > Care.TIGHT and not self._source.is_curved else {}),
            **({"Method": 0} if is_other and is_lp else {}),
            "TimeLimit": query.seconds,
            "MIPGapAbs": query.gap / unit,
            "BestObjStop": (query.floor + query.gap) / unit if query.gap else -math.inf,
            "Threads": query.threads,
            "IntFeasTol": tolerance,
            "FeasibilityTol": tolerance,
            "BarQCPConvTol": _CURVE_TOLERANCES[query.care],
            "OptimalityTol": 1e-9 if is_tight else 1e-8,
        }
        for name, value in parameters.items():
            self._model.setParam(name, value)

    def solve(self, query: Query) -> Answer:
        model = self._model
        costs = np.array(query.weights) @ self._costs
        unit = 2.0 ** math.frexp(np.abs(costs).max())[1] if self._source.is_curved else 1.0
        model.setAttr("Obj", self._variables, (costs / unit).tolist())
        self._restrict(query)
        self._set_parameters(query, unit)
        if query.care > Care.TIGHT:
            model.reset()
        if model.IsMIP and query.start is not None:
            model.setAttr("Start", self._variables, query.start.tolist())
        if self._interrupted:
            return Answer(Status.INTERRUPTED)
        if self._relay:
            # A solution that Gurobi remembers must not bypass the lazy constraints.
            model.reset()
            if failure := self._relay.optimize():
                return Answer(Status.FAILED, detail=failure)
        else:
            model.optimize()
        status = _STATUSES.get(model.Status, Status.FAILED)
        if status is Status.UNBOUNDED:
            return Answer(status)
        detail = f"Gurobi ended with status {_STATUS_NAMES.get(model.Status, model.Status)}"
        return Answer(
            status,
            self._solutions(status),
            unit * self._bound(status, query),
            detail,
            self._duals(),
        )

    def _duals(self) -> Floats | None:
        if not self._source.is_lp or self._model.Status != GRB.OPTIMAL:
            return None
        prices, rows = np.array(self._model.getAttr("Pi")), len(self._source.row_lower)
        origins = np.append(self._origins, [rows, rows + 1])[: len(prices)]
        return np.bincount(origins, prices, rows + 2).astype(float)

    def _solutions(self, status: Status) -> list[Floats]:
        model = self._model
        if not model.SolCount or not (model.IsMIP or status is Status.OPTIMAL):
            return []
        solutions = [np.array(model.getAttr("X", self._variables))]
        pool = "PoolNX" if gp.gurobi.version() >= (13,) else "Xn"
        for number in range(1, 1 if self._source.extras else model.SolCount):
            model.Params.SolutionNumber = number
            solutions.append(np.array(model.getAttr(pool, self._variables)))
        return solutions

    def _bound(self, status: Status, query: Query) -> float:
        if status is Status.OPTIMAL and not (query.gap and self._model.IsMIP):
            return float(self._model.ObjVal)
        if self._model.IsMIP and status in (Status.OPTIMAL, Status.OUT_OF_TIME, Status.INTERRUPTED):
            with suppress(AttributeError, gp.GurobiError):
                return float(self._model.ObjBound)
        return -math.inf

    def interrupt(self) -> None:
        self._interrupted = True
        self._model.terminate()

    def conflict(self, seconds: float) -> list[str]:
        """The names of rows and bounds that cannot all hold, or nothing if they are not found."""
        model = self._model
        model.Params.TimeLimit = seconds
        try:
            model.computeIIS()
            source, involved = self._source, model.getAttr("IISConstr")[: len(self._origins)]
            rows = np.unique(self._origins[np.array(involved, bool)])
            bounded = [source.name_of(v.index) for v in self._variables if v.IISLB or v.IISUB]
            return [
                *(source.rows[row] for row in rows),
                *(row.QCName for row in model.getQConstrs() if row.IISQConstr),
                *(row.GenConstrName for row in model.getGenConstrs() if row.IISGenConstr),
                *(f"the bounds of {name}" for name in bounded),
            ]
        except (gp.GurobiError, AttributeError):
            return []

    def close(self) -> None:
        self._owned.close()


def _environment_like(source: gp.Model) -> gp.Env:
    """Another environment with the settings of the user's, for another thread."""
    parameters = {}
    for name in dir(GRB.Param):
        with suppress(gp.GurobiError, TypeError):
            _, _, value, *_, default = source.getParamInfo(name)
            if value != default and name != "LogFile":
                parameters[name] = value
    if parameters.keys() & _LICENCE:
        raise UnavailableError("The licence of the model's environment is not ours to use again")
    return quiet_environment(parameters)


def _load(model: Model, target: Any) -> Ints:
    """Give the target the arrays' bounds and rows. Returns the row that each constraint is of."""
    if model.native is None:
        kinds = np.array(list("CISN"))[model.integer + 2 * model.semi]
        target.addMVar(len(kinds), model.lower, model.upper, vtype=kinds)
    else:
        _adjust_copy(model, target)
    target.update()
    equal, origins = model.row_lower == model.row_upper, []
    for sense, chosen, side in (
        ("=", equal, model.row_upper),
        ("<", ~equal & np.isfinite(model.row_upper), model.row_upper),
        (">", ~equal & np.isfinite(model.row_lower), model.row_lower),
    ):
        origins.append(places := np.flatnonzero(chosen))
        if len(places):
            target.addMConstr(model.matrix[places], None, sense, side[places])
    target.update()
    return np.concatenate(origins)


def _adjust_copy(model: Model, copy: Any) -> None:
    """It keeps the user's branching priorities, and the parts that the arrays cannot hold."""
    variables = copy.getVars()
    copy.remove(copy.getConstrs())
    copy.setAttr("LB", variables, model.lower.tolist())
    copy.setAttr("UB", variables, model.upper.tolist())
    # A study may have fixed a semi-continuous variable, which then cannot be 0.
    for place in np.flatnonzero(np.isin(copy.getAttr("VType", variables), ["S", "N"])):
        if not model.semi[place]:
            variables[place].VType = GRB.INTEGER if model.integer[place] else GRB.CONTINUOUS
    scale = model.native.scale if model.native else None
    for row in copy.getQConstrs() if scale is not None and (scale != 1).any() else ():
        assert scale is not None
        _rescale(copy, row, scale)


def _rescale(model: Any, row: Any, scale: Floats) -> None:
    """Write a quadratic constraint again for variables in other units."""
    old = model.getQCRow(row)
    linear, products = old.getLinExpr(), range(old.size())
    singles = [linear.getVar(term) for term in range(linear.size())]
    firsts, seconds = [old.getVar1(k) for k in products], [old.getVar2(k) for k in products]

    def units(variables: list[gp.Var]) -> Floats:
        return scale[[variable.index for variable in variables]]

    plain = np.array([linear.getCoeff(term) for term in range(linear.size())]) * units(singles)
    mixed = np.array([old.getCoeff(k) for k in products]) * units(firsts) * units(seconds)
    size = np.abs(plain if len(plain) else mixed).max()
    factor = 2.0 ** -round(math.log2(size))
    new = gp.QuadExpr(gp.LinExpr((plain * factor).tolist(), singles))
    new.addTerms((mixed * factor).tolist(), firsts, seconds)
    model.addQConstr(new, row.QCSense, row.QCRHS * factor, name=row.QCName)
    model.remove(row)
