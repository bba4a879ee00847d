"""One knapsack as a Pyomo model in pyaugmecon's form, solved by pareto or by pyaugmecon.

Takes the tool, a JSON file and perhaps `loaded`, and prints the result as JSON on its last line.
pyaugmecon runs it in an environment of its own, where there is no pareto.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import pyomo.environ as pyo


def knapsack(task: dict[str, Any]) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(task["profits"][0])), within=pyo.Binary)
    model.room, model.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()
    for weights, capacity in zip(task["weights"], task["capacities"], strict=True):
        model.room.add(sum(w * model.x[k] for k, w in enumerate(weights)) <= capacity)
    for profits in task["profits"]:
        total = sum(p * model.x[k] for k, p in enumerate(profits))
        model.obj_list.add(total, sense=pyo.maximize).deactivate()
    return model


def by_pareto(model: Any, task: dict[str, Any]) -> Any:
    import pareto

    front = pareto.sweep(model, solver="gurobi", workers=task["cores"], tree=task["tree"])
    return front["value"].values.tolist() if front.status == "complete" else []


def by_pyaugmecon(model: Any, task: dict[str, Any]) -> Any:
    from pyaugmecon import PyAugmecon

    options = {"grid_points": task["grid_points"], "cpu_count": task["cores"]}
    run = PyAugmecon(model, options | {"output_excel": False})
    run.solve()
    return [list(map(float, point)) for point in run.get_pareto_solutions()]


def load(tool: str) -> None:
    """What a process pays only once: its imports, and reading pareto's compiled code."""
    if tool == "pareto":
        from pareto.solvers.branch_and_bound import driver

        driver.load()
        tiny = {"profits": [[1, 2], [2, 1]], "weights": [[1, 1]], "capacities": [1]}
        by_pareto(knapsack(tiny), tiny | {"cores": 1, "tree": False})
    else:
        import pyaugmecon  # noqa: F401


if __name__ == "__main__":
    tool, path = sys.argv[1], Path(sys.argv[2])
    os.chdir(path.parent)  # pyaugmecon leaves its logs there
    task, solve = json.loads(path.read_text()), by_pareto if tool == "pareto" else by_pyaugmecon
    if sys.argv[3:] == ["loaded"]:
        load(tool)
    model, started = knapsack(task), time.perf_counter()
    points = solve(model, task)
    print("\n" + json.dumps({"points": points, "seconds": time.perf_counter() - started}))
