"""One family of models gives the same fronts in every library, and each point can be restored."""

import os

import pytest
from helpers import assert_points
from helpers.library_family import WRITERS, brute_force, case_of

import pareto

SEEDS = range(int(os.environ.get("PARETO_FAMILY_SEEDS", 4)))


@pytest.mark.parametrize("library", WRITERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_front_is_that_of_brute_force_and_the_library_accepts_each_point(library, seed):
    case = case_of(seed)
    model, objectives, evaluate = WRITERS[library](case)
    front = pareto.sweep(model, objectives, solver=("gurobi", "highs")[seed % 2], tree=False)
    assert front.status == "complete"
    assert front["sense"].values.tolist() == [sense for *_, sense in case.objectives.values()]
    assert_points(front, brute_force(case), 1e-6)
    for point, values in enumerate(front["value"].values):
        pareto.restore(model, front, point)
        assert evaluate() == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize("library", ["pyomo", "pulp", "linopy"])
def test_evolved_points_are_feasible_too(library):
    model, objectives, evaluate = WRITERS[library](case_of(0))
    front = pareto.evolve(model, objectives, generations=2, population=8, workers=1)
    for point in (0, front.sizes["point"] - 1):
        pareto.restore(model, front, point)
        assert evaluate() == pytest.approx(front["value"].values[point], abs=1e-6)
