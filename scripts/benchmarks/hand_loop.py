"""The baseline: the ε-constraint loop that users write by hand. It shares no code with pareto.

One persistent model, a MIP gap of 0 and all cores: minimise f1, set f2 <= last - 1, repeat.
Run as `hand_loop FILE gurobi|highs`, on a model with whole objective values.
"""

import os
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import gurobipy as gp
import numpy as np

CORES = os.cpu_count() or 1
STARTED = time.monotonic()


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


def with_gurobi(model: gp.Model, costs: Any) -> None:
    x = gp.MVar.fromlist(model.getVars())
    model.setObjective(costs[0] @ x, gp.GRB.MINIMIZE)
    limit = model.addConstr(costs[1] @ x <= gp.GRB.INFINITY)
    model.Params.MIPGap, model.Params.Threads = 0, CORES
    while True:
        model.optimize()
        if model.Status != gp.GRB.OPTIMAL:
            return
        limit.RHS = np.rint(costs[1] @ x.X) - 1
        print("point", *costs @ x.X, time.monotonic() - STARTED, flush=True)


def with_highs(model: gp.Model, costs: Any) -> None:
    import highspy

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": CORES}.items():
        highs.setOptionValue(option, value)
    size, columns, rows = model.NumVars, np.arange(model.NumVars), model.getA()
    senses, sides = np.array(model.getAttr("Sense")), np.array(model.getAttr("RHS"))
    highs.addVars(size, model.getAttr("LB"), model.getAttr("UB"))
    highs.changeColsCost(size, columns, costs[0])
    highs.changeColsIntegrality(size, columns, np.array(model.getAttr("VType")) != "C")
    lower, upper = np.where(senses == "<", -np.inf, sides), np.where(senses == ">", np.inf, sides)
    highs.addRows(len(sides), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    highs.addRow(-np.inf, np.inf, size, columns, costs[1])
    while True:
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        first, last = np.rint(costs @ np.array(highs.getSolution().col_value))
        highs.changeRowBounds(len(sides), -np.inf, last - 1)
        print("point", first, last, time.monotonic() - STARTED, flush=True)


if __name__ == "__main__":
    {"gurobi": with_gurobi, "highs": with_highs}[sys.argv[2]](*read(Path(sys.argv[1])))
