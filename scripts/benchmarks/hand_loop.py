"""The baseline: the ε-constraint loop that users write by hand. It shares no code with pareto.

One persistent model, a MIP gap of 0 and all cores: minimise f1, set f2 <= last - 1, repeat.
Run as `hand_loop FILE gurobi|highs`, on a model with whole objective values.
"""

import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import gurobipy as gp
import numpy as np

from benchmarks.persistent import Gurobi, Highs, Persistent, announce


def read(path: Path) -> tuple[gp.Model, Any]:
    """The model, and the coefficients of its two objectives as ones to minimise."""
    gp.setParam("OutputFlag", 0)
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix == ".mop":
            text = re.sub(r"(?m)^( N +\S+).*", r"\1 0 1 0 0", path.read_text())
            (path := Path(folder, "model.mps")).write_text(text)
        model = gp.read(str(path))
    costs = np.zeros((2, model.NumVars))
    for k in range(2):
        model.Params.ObjNumber = k
        costs[k] = np.array(model.getAttr("ObjN")) * model.ModelSense * np.sign(model.ObjNWeight)
    model.NumObj = 0
    model.update()
    return model, costs


def in_gurobi(model: gp.Model, costs: Any) -> Persistent:
    limit = model.addLConstr(gp.LinExpr(costs[1].tolist(), model.getVars()), "<", gp.GRB.INFINITY)
    held = Gurobi(model, costs, limit, gap=0.0)
    held.minimise(0)
    return held


def in_highs(model: gp.Model, costs: Any) -> Persistent:
    highs = Highs.empty()
    size, columns, rows = model.NumVars, np.arange(model.NumVars), model.getA()
    senses, sides = np.array(model.getAttr("Sense")), np.array(model.getAttr("RHS"))
    highs.addVars(size, model.getAttr("LB"), model.getAttr("UB"))
    highs.changeColsCost(size, columns, costs[0])
    highs.changeColsIntegrality(size, columns, np.array(model.getAttr("VType")) != "C")
    lower, upper = np.where(senses == "<", -np.inf, sides), np.where(senses == ">", np.inf, sides)
    highs.addRows(len(sides), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    highs.addRow(-np.inf, np.inf, size, columns, costs[1])
    return Highs(highs, costs, len(sides), gap=0.0, integer=True)


def whole_front(model: Persistent) -> None:
    while (point := model.solve()) is not None:
        point = np.rint(point)
        model.limit_second(point[1] - 1)
        announce(point)


if __name__ == "__main__":
    whole_front({"gurobi": in_gurobi, "highs": in_highs}[sys.argv[2]](*read(Path(sys.argv[1]))))
