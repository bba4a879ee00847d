"""One model that stays in its solver, for the baselines. It shares no code with pareto.

Both objectives are minimised, and a row limits the second. Each solver is imported only when it is
used, as it would be in a user's script.
"""

import os
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

CORES = os.cpu_count() or 1
_STARTED = time.monotonic()


def announce(point: Vector) -> None:
    print("point", *point, time.monotonic() - _STARTED, flush=True)


def announced(output: str, seconds: float = np.inf) -> Vector:
    """The points that a baseline printed in its first so many seconds."""
    lines = (line.split() for line in output.splitlines() if line.startswith("point "))
    found = np.array([words[1:] for words in lines if len(words) == 4], float).reshape(-1, 3)
    return found[found[:, 2] <= seconds, :2]


class Persistent(ABC):
    costs: Vector
    solution: Vector

    @classmethod
    @abstractmethod
    def read(cls, path: Path, row: str, gap: float) -> Self:
        """With the solver's own reader. `row` is the second objective, and loses its limit."""

    @abstractmethod
    def minimise(self, objective: int) -> None: ...

    @abstractmethod
    def limit_second(self, most: float) -> None: ...

    @abstractmethod
    def limit_first(self, most: float) -> None:
        """Add a row, which `release_first` removes so that it slows no later solve."""

    @abstractmethod
    def release_first(self) -> None: ...

    @abstractmethod
    def start_from_last(self) -> None:
        """Offer a MIP its last solution. An LP keeps its basis anyway."""

    @abstractmethod
    def _run(self) -> Vector | None: ...

    def solve(self) -> Vector | None:
        """Both objectives' values, or None without an optimum."""
        solution = self._run()
        if solution is None:
            return None
        self.solution = solution
        return self.costs @ solution


class Highs(Persistent):
    def __init__(self, highs: Any, costs: Vector, row: int, gap: float, integer: bool) -> None:
        self._highs, self.costs, self._row, self._integer = highs, costs, row, integer
        self._columns = np.arange(costs.shape[1])
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("threads", CORES)
        self.limit_second(np.inf)

    @staticmethod
    def empty() -> Any:
        import highspy

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        return highs

    @classmethod
    def read(cls, path: Path, row: str, gap: float) -> Self:
        highs = cls.empty()
        highs.readModel(str(path))
        status, index = highs.getRowByName(row)
        if status.name != "kOk":
            raise SystemExit(f"HiGHS found no row {row} in {path}.")
        lp, (_, columns, values) = highs.getLp(), highs.getRowEntries(index)
        costs = np.array([lp.col_cost_, np.zeros(lp.num_col_)])
        costs[1, columns] = values
        return cls(highs, costs, index, gap, integer=bool(lp.integrality_))

    def minimise(self, objective: int) -> None:
        self._highs.changeColsCost(len(self._columns), self._columns, self.costs[objective])

    def limit_second(self, most: float) -> None:
        self._highs.changeRowBounds(self._row, -np.inf, most)

    def limit_first(self, most: float) -> None:
        used = np.flatnonzero(self.costs[0])
        self._highs.addRow(-np.inf, most, len(used), used, self.costs[0, used])

    def release_first(self) -> None:
        self._highs.deleteRows(1, np.array([self._highs.getNumRow() - 1]))

    def start_from_last(self) -> None:
        if self._integer:
            self._highs.setSolution(len(self._columns), self._columns, self.solution)

    def _run(self) -> Vector | None:
        self._highs.run()
        if self._highs.getModelStatus().name != "kOptimal":
            return None
        return np.array(self._highs.getSolution().col_value)


class Gurobi(Persistent):
    def __init__(self, model: Any, costs: Vector, row: Any, gap: float) -> None:
        import gurobipy as gp

        self._model, self.costs, self._row = model, costs, row
        self._x = gp.MVar.fromlist(model.getVars())
        model.Params.MIPGap, model.Params.Threads = gap, CORES
        self.limit_second(np.inf)

    @classmethod
    def read(cls, path: Path, row: str, gap: float) -> Self:
        import gurobipy as gp

        gp.setParam("OutputFlag", 0)
        model = gp.read(str(path))
        limit = model.getConstrByName(row)
        if limit is None:
            raise SystemExit(f"Gurobi found no row {row} in {path}.")
        second = model.getA()[limit.index].toarray().ravel()
        return cls(model, np.array([model.getAttr("Obj"), second]), limit, gap)

    def minimise(self, objective: int) -> None:
        self._x.Obj, self._model.ModelSense = self.costs[objective], 1

    def limit_second(self, most: float) -> None:
        self._row.RHS = most

    def limit_first(self, most: float) -> None:
        self._first_row = self._model.addConstr(self.costs[0] @ self._x <= most)

    def release_first(self) -> None:
        self._model.remove(self._first_row)

    def start_from_last(self) -> None:
        if self._model.IsMIP:
            self._x.setAttr("Start", self.solution)

    def _run(self) -> Vector | None:
        import gurobipy as gp

        self._model.optimize()
        return np.array(self._x.X) if self._model.Status == gp.GRB.OPTIMAL else None


SOLVERS: dict[str, type[Persistent]] = {"highs": Highs, "gurobi": Gurobi}
