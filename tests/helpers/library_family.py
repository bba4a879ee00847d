"""One seeded family of small models, its fronts by enumeration, and each library's way to write it.

A model has a grid of whole numbers `x[site, kind]`, of which one is fixed, two binaries, and a
continuous `total` that a row defines. Rows have constants and one or two sides.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import gurobipy as gp
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import xarray as xr

from helpers import non_dominated

SITES, KINDS = [2030, 2040], ["gas", "wind"]
GRID = list(itertools.product(SITES, KINDS))
SIZE = 7  # the grid, the binaries and the total, in that order
SLACK = 1e-6


class Case(NamedTuple):
    lower: np.ndarray  # of the grid
    upper: np.ndarray
    fixed: tuple[int, int]  # a place in the grid, and its value
    rows: list[tuple[np.ndarray, float, float | None, float | None]]  # terms, constant, limits
    objectives: dict[str, tuple[np.ndarray, float, str]]  # terms, constant, sense


class Written(NamedTuple):
    model: Any
    objectives: dict[str, Any] | None
    evaluate: Callable[[], list[float]]  # asserts that the library finds its values feasible


def case_of(seed):
    draw = np.random.default_rng(seed)
    lower = draw.integers(-2, 2, 4)
    upper = lower + draw.integers(1, 4, 4)
    known = np.array([*draw.integers(lower, upper + 1), *draw.integers(0, 2, 2), 0.0])
    shares = np.append(draw.choice([-3, -1, 1, 2, 5], 6) / 4, -1)
    known[-1] = shares @ known + 1.5
    rows = [(shares, 1.5, 0.0, 0.0)]
    for kind in draw.permutation(["at most", "at least", "range"]):
        terms, constant = draw.integers(-4, 6, SIZE) * 1.0, float(draw.integers(-5, 6))
        terms[draw.integers(SIZE)] = 3
        low, high = (float(terms @ known + constant + way * draw.integers(9)) for way in (-1, 1))
        limits = None if kind == "at most" else low, None if kind == "at least" else high
        rows.append((terms, constant, *limits))
    senses = draw.choice(["min", "max"], 2).tolist()
    first = draw.integers(-9, 10, SIZE) / 2
    second = (draw.integers(-4, 5, SIZE) - first) * (1 if senses[0] == senses[1] else -1)
    constants = draw.integers(-50, 50, 2).tolist()
    objectives = dict(zip("ab", zip((first, second), constants, senses, strict=True), strict=True))
    place = int(draw.integers(4))
    return Case(lower, upper, (place, int(known[place])), rows, objectives)


def brute_force(case):
    ranges = [range(low, high + 1) for low, high in zip(case.lower, case.upper, strict=True)]
    ranges[case.fixed[0]] = [case.fixed[1]]
    shares, offset, *_ = case.rows[0]
    points = []
    for whole in itertools.product(*ranges, (0, 1), (0, 1)):
        x = np.array([*whole, shares[:-1] @ whole + offset])
        if all(_is_between(terms @ x + more, *limits) for terms, more, *limits in case.rows):
            points.append(tuple(terms @ x + more for terms, more, _ in case.objectives.values()))
    return non_dominated(points, [1 if s == "min" else -1 for *_, s in case.objectives.values()])


def _is_between(value, lower, upper):
    return (lower is None or value >= lower - SLACK) and (upper is None or value <= upper + SLACK)


def _sum(terms, variables, constant):
    return sum(c * x for c, x in zip(terms.tolist(), variables, strict=True)) + constant


def _one_sided(case, variables):
    for terms, constant, lower, upper in case.rows:
        body = _sum(terms, variables, constant)
        if lower == upper:
            yield body == lower
            continue
        if lower is not None:
            yield body >= lower
        if upper is not None:
            yield body <= upper


def _stated(case, variables):
    return {
        name: (_sum(terms, variables, constant), sense)
        for name, (terms, constant, sense) in case.objectives.items()
    }


def in_gurobipy(case):
    model = gp.Model()
    x = model.addVars(GRID, lb=case.lower.tolist(), ub=case.upper.tolist(), vtype="I", name="x")
    x[GRID[case.fixed[0]]].LB = x[GRID[case.fixed[0]]].UB = case.fixed[1]
    on, total = model.addVars(2, vtype="B", name="on"), model.addVar(-np.inf, name="total")
    variables = [*x.values(), *on.values(), total]
    for row in _one_sided(case, variables):
        model.addConstr(row)
    objectives = _stated(case, variables)

    def evaluate():
        held = [model.addConstr(each == each.Start) for each in variables]
        model.optimize()
        assert model.Status == gp.GRB.OPTIMAL
        found = [expression.getValue() for expression, _ in objectives.values()]
        model.remove(held)
        return found

    return Written(model, objectives, evaluate)


def in_pyomo(case):
    model = pyo.ConcreteModel()
    bounds = dict(
        zip(GRID, zip(case.lower.tolist(), case.upper.tolist(), strict=True), strict=True)
    )
    model.x = pyo.Var(SITES, KINDS, within=pyo.Integers, bounds=bounds)
    model.x[GRID[case.fixed[0]]].fix(case.fixed[1])
    model.on, model.total = pyo.Var([0, 1], within=pyo.Binary), pyo.Var()
    variables = [*model.x.values(), *model.on.values(), model.total]
    model.constant = pyo.Param(range(len(case.rows)), mutable=True, initialize=99)
    model.rows = pyo.ConstraintList()
    for k, (terms, constant, lower, upper) in enumerate(case.rows):
        model.rows.add((lower, _sum(terms, variables, model.constant[k]), upper))
        model.constant[k] = constant
    model.rows.add(model.total >= 1000).deactivate()
    for name, (expression, sense) in _stated(case, variables).items():
        way = pyo.minimize if sense == "min" else pyo.maximize
        model.add_component(name, pyo.Objective(expr=expression, sense=way))
    model.b.deactivate()

    def evaluate():
        assert all(row.slack() >= -SLACK for row in model.rows.values() if row.active)
        assert all(x.value in x.domain and _is_between(x.value, *x.bounds) for x in variables)
        return [pyo.value(model.a), pyo.value(model.b)]

    return Written(model, None, evaluate)


def in_pulp(case):
    model = pulp.LpProblem()
    x = [
        model.add_variable(f"x_{site}_{kind}", int(low), int(high), "Integer")
        for (site, kind), low, high in zip(GRID, case.lower, case.upper, strict=True)
    ]
    x[case.fixed[0]].setInitialValue(case.fixed[1])
    x[case.fixed[0]].fixValue()
    on = [model.add_variable(f"on_{k}", cat="Binary") for k in (0, 1)]
    variables = [*x, *on, model.add_variable("total")]
    for row in _one_sided(case, variables):
        model += row
    objectives = _stated(case, variables)

    def evaluate():
        assert model.valid(SLACK)
        return [pulp.value(expression) for expression, _ in objectives.values()]

    return Written(model, objectives, evaluate)


def in_linopy(case):
    model = linopy.Model()
    coords = [pd.Index(SITES, name="site"), pd.Index(KINDS, name="kind")]
    lower, upper = case.lower.copy(), case.upper.copy()
    lower[case.fixed[0]] = upper[case.fixed[0]] = case.fixed[1]
    grids = (xr.DataArray(each.reshape(2, 2), coords) for each in (lower, upper))
    x = model.add_variables(*grids, name="x", integer=True)
    on = model.add_variables(coords=[pd.RangeIndex(2, name="unit")], name="on", binary=True)
    total = model.add_variables(name="total")

    def body(terms, constant):
        weights = xr.DataArray(terms[:4].reshape(2, 2), coords), xr.DataArray(terms[4:6], on.coords)
        return (x * weights[0]).sum() + (on * weights[1]).sum() + total * terms[6] + constant

    for terms, constant, low, high in case.rows:
        row = body(terms, constant)
        for sign, side in [("=", low)] if low == high else [(">=", low), ("<=", high)]:
            if side is not None:
                model.add_constraints(row, sign, side)
    objectives = {name: (body(*parts), sense) for name, (*parts, sense) in case.objectives.items()}

    def evaluate():
        matrices = model.matrices
        found, is_whole = matrices.sol, matrices.vtypes != "C"
        excess = matrices.A @ found - matrices.b
        assert (excess[matrices.sense != ">"] <= SLACK).all()
        assert (excess[matrices.sense != "<"] >= -SLACK).all()
        assert ((matrices.lb <= found) & (found <= matrices.ub)).all()
        assert (found[is_whole] % 1 == 0).all()
        return [float(expression.solution) for expression, _ in objectives.values()]

    return Written(model, objectives, evaluate)


WRITERS = {"gurobipy": in_gurobipy, "pyomo": in_pyomo, "pulp": in_pulp, "linopy": in_linopy}
