"""A study of a small Python model that imports the module beside it."""

from pathlib import Path

MODEL = """
import gurobipy as gp
from neighbour import TOP

def build(least):
    model = gp.Model()
    x, y = (model.addVar(ub=TOP, vtype="I") for _ in range(2))
    model.addConstr(x + y >= 12 // (12 // least))
    return model, {"x": x, "y": y}
"""


def write_study(grid, extra=""):
    Path("model.py").write_text(MODEL)
    Path("neighbour.py").write_text("TOP = 2")
    Path("s.toml").write_text(
        f'input = "model.py"\nfiles = ["neighbour.py"]\n{extra}\n[grid]\n{grid}'
    )
