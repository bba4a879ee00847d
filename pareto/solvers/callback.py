"""Running a user's callback, written for their model, on our copy of it.

The callback knows the original's variables and attributes, and may even name the original itself.
So it is handed the original, whose callback methods point at the copy for the length of a solve.
"""

from collections.abc import Callable
from typing import Any

import gurobipy as gp

from pareto.problems.model import Native
from pareto.runtime.gurobi import translate

_UNCHANGED = ("cbGet", "cbUseSolution", "cbProceed", "terminate")
_ON_VARIABLES = ("cbGetSolution", "cbGetNodeRel", "cbSetSolution")
_ON_ROWS = ("cbLazy", "cbCut")


class Relay:
    def __init__(self, native: Native, copy: gp.Model) -> None:
        self._native = native
        self._copy = copy
        self._variables = copy.getVars()
        self._failure = ""

    def optimize(self) -> str:
        """Solve the copy. Returns what went wrong in the callback, if anything did."""
        methods = {name: getattr(self._copy, name) for name in _UNCHANGED}
        methods |= {name: self._translating(name) for name in (*_ON_VARIABLES, *_ON_ROWS)}
        attributes = vars(self._native.original)
        attributes.update(methods)
        try:
            self._copy.optimize(self._call)
        finally:
            for name in methods:
                del attributes[name]
        return self._failure

    def _call(self, _: gp.Model, where: int) -> None:
        assert self._native.callback is not None
        try:
            if not self._failure:
                self._native.callback(self._native.original, where)
        except BaseException as error:
            # gurobipy would print this and carry on, without the user's lazy constraints.
            self._failure = f"the callback raised {type(error).__name__}: {error}"
            self._copy.terminate()

    def _translating(self, name: str) -> Callable[..., Any]:
        method = getattr(self._copy, name)

        def call(*arguments: Any, **keywords: Any) -> Any:
            ours = {key: self._ours(value) for key, value in keywords.items()}
            return method(*map(self._ours, arguments), **ours)

        return call

    def _ours(self, thing: Any) -> Any:
        """The same thing in the copy's variables."""
        if isinstance(thing, gp.Var):
            return self._variables[thing.index]
        if isinstance(thing, gp.MVar):
            return gp.MVar.fromlist(self._ours(thing.reshape(-1).tolist())).reshape(thing.shape)
        if isinstance(thing, gp.MLinExpr):
            return self._ours(thing.item())
        if isinstance(thing, gp.LinExpr):
            return translate(thing, self._variables)
        if isinstance(thing, gp.TempConstr):
            parts: Any = thing
            return gp.TempConstr(self._ours(parts._lhs), parts._sense, self._ours(parts._rhs))  # type: ignore[call-arg]
        if isinstance(thing, dict):
            return type(thing)({key: self._ours(value) for key, value in thing.items()})
        if isinstance(thing, str) or not hasattr(thing, "__iter__"):
            return thing
        return [self._ours(each) for each in thing]
