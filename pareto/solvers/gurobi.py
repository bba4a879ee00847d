"""Gurobi, on a copy of the user's model or on one built from the arrays."""

import math
from contextlib import ExitStack, suppress
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from pareto.model import Floats, Model
from pareto.solvers.base import Answer, Query, Status, UnavailableError
from pareto.solvers.callback import Relay

_STATUSES = {
    GRB.OPTIMAL: Status.OPTIMAL,
    GRB.INFEASIBLE: Status.INFEASIBLE,
    GRB.INF_OR_UNBD: Status.UNBOUNDED,
    GRB.UNBOUNDED: Status.UNBOUNDED,
    GRB.TIME_LIMIT: Status.OUT_OF_TIME,
    GRB.INTERRUPTED: Status.INTERRUPTED,
}
_STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}

# A user's settings carry over, but for those that would end a solve early and call it optimal.
_OURS = {
    "OutputFlag": 0,
    "MIPGap": 0.0,
    "MIPGapAbs": 0.0,
    "Cutoff": math.inf,
    "BestObjStop": -math.inf,
    "BestBdStop": math.inf,
    "PoolSearchMode": 0,
    "OptimalityTol": 1e-8,
    "ResultFile": "",
}


def quiet_environment() -> gp.Env:
    """A started environment that prints nothing, not even the licence banner."""
    try:
        return gp.Env(params={"OutputFlag": 0})
    except gp.GurobiError as error:
        raise UnavailableError(f"Gurobi has no usable licence ({error})") from error


class Gurobi:
    name = "gurobi"
    version = ".".join(map(str, gp.gurobi.version()))

    def __init__(self, model: Model, costs: Floats, first: bool) -> None:
        """Only the first solver may share the user's environment, as it is not thread-safe."""
        self._source = model
        self._costs = costs
        self._interrupted = False
        with ExitStack() as owned:
            shared = model.native and first
            environment = None if shared else owned.enter_context(quiet_environment())
            try:
                self._model = owned.enter_context(_load(model, environment))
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
        self._limits = model.addMConstr(self._costs, None, "<", np.full(2, GRB.INFINITY))
        native = self._source.native
        self._relay = Relay(native, model) if native and native.callback else None
        if self._relay:
            model.Params.LazyConstraints = 1
        # A size-limited licence refuses only here, and counts the two rows above.
        model.Params.TimeLimit = 0
        model.optimize()
        model.reset()

    def solve(self, query: Query) -> Answer:
        model = self._model
        model.setAttr("Obj", self._variables, (np.array(query.weights) @ self._costs).tolist())
        self._limits.RHS = np.array(query.limits)
        model.Params.TimeLimit = query.seconds
        model.Params.Threads = query.threads
        model.Params.IntFeasTol = model.Params.FeasibilityTol = query.tolerance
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
        return Answer(status, self._solutions(status), self._bound(status), detail)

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

    def _bound(self, status: Status) -> float:
        if status is Status.OPTIMAL:
            return float(self._model.ObjVal)
        if self._model.IsMIP and status in (Status.OUT_OF_TIME, Status.INTERRUPTED):
            with suppress(AttributeError, gp.GurobiError):
                return float(self._model.ObjBound)
        return -math.inf

    def interrupt(self) -> None:
        self._interrupted = True
        self._model.terminate()

    def conflict(self, seconds: float) -> list[str]:
        model = self._model
        model.Params.TimeLimit = seconds
        try:
            model.computeIIS()
            rows = model.getConstrs()[:-2]
            bounded = [v.VarName for v in self._variables if v.IISLB or v.IISUB]
            return [
                *(row.ConstrName for row in rows if row.IISConstr),
                *(row.QCName for row in model.getQConstrs() if row.IISQConstr),
                *(row.GenConstrName for row in model.getGenConstrs() if row.IISGenConstr),
                *(f"the bounds of {name}" for name in bounded),
            ]
        except (gp.GurobiError, AttributeError):
            return []

    def close(self) -> None:
        self._owned.close()


def _load(model: Model, environment: gp.Env | None) -> Any:
    if model.native is None:
        return _build(model, environment)
    source = model.native.model
    if environment is None:
        return source.copy()
    copy = source.copy(env=environment)
    for name in dir(GRB.Param):
        with suppress(gp.GurobiError, TypeError):  # some describe the licence, and are read-only
            _, _, value, *_, default = source.getParamInfo(name)
            if value != default and name not in ("LogFile", "OutputFlag"):
                copy.setParam(name, value)
    return copy


def _build(model: Model, environment: gp.Env | None) -> gp.Model:
    built = gp.Model(env=environment)
    kinds = np.array(list("CISN"))[model.integer + 2 * model.semi]
    x = built.addMVar(len(kinds), model.lower, model.upper, vtype=kinds)
    equal = model.row_lower == model.row_upper
    for sense, chosen, side in (
        ("=", equal, model.row_upper),
        ("<", ~equal & np.isfinite(model.row_upper), model.row_upper),
        (">", ~equal & np.isfinite(model.row_lower), model.row_lower),
    ):
        if len(places := np.flatnonzero(chosen)):
            built.addMConstr(model.matrix[places], x, sense, side[places])
            built.update()
            names = [model.rows[place][:255] for place in places]
            built.setAttr("ConstrName", built.getConstrs()[-len(places) :], names)
    built.update()
    built.setAttr("VarName", built.getVars(), [name[:255] for name in model.variables])
    built.update()
    return built
