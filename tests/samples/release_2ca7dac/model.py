"""The models behind the checkpoints in this folder: which of seven items to take."""

import gurobipy as gp

COSTS = [12, 7, 25, 18, 9, 31, 14]
GAINS = [20, 9, 33, 29, 10, 37, 15]
SIZES = [4, 3, 6, 7, 2, 8, 5]
ROOM = 15


def build(kind):
    model = gp.Model()
    x = model.addVars(len(COSTS), ub=1, vtype="C" if kind == "linear" else "B", name="x")
    cost, gain, size = (x.prod(dict(enumerate(each))) for each in (COSTS, GAINS, SIZES))
    if kind != "linear":
        model.addConstr(size <= ROOM)
    if kind == "totals":
        totals = model.addVar(name="cost"), model.addVar(name="gain")
        model.addConstr(totals[0] == 1000 * cost + 250.5)
        model.addConstr(totals[1] == gain)
        cost, gain = totals
    if kind == "quadratic":
        cost += size * size
    return model, {"cost": cost, "gain": (gain, "max")}
