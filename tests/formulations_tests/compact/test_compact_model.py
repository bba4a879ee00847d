"""The compact MILP agrees with a brute force, also with constraints of the user."""

import pytest
from helpers import assert_points
from helpers.routing_cases import solved_case
from helpers.routing_oracle import PAIRS, assert_agrees, brute_force, random_data

import formulations
import pareto


@pytest.mark.parametrize("seed", range(len(PAIRS)))
def test_compact_milp(seed):
    solver, workers = "highs" if seed % 5 == 0 else "gurobi", 2 if seed % 3 == 0 else 1
    assert_agrees(*solved_case(seed, 4), formulation="compact", solver=solver, workers=workers)


def test_a_user_can_add_constraints_to_the_compact_model():
    data = random_data(1, 4)
    data["vehicles"] = [
        data["vehicles"][0] | {"count": None, "use_all": False, "capacity_kg": 4000}
    ]
    instance = formulations.Instance(**data)
    compact = formulations.compact_model(instance, ("distance", "cost"))
    compact.model.addConstr(compact.drives.sum("*", 0, "*", "*") == 3)
    front = pareto.sweep(compact.model, compact.objectives)
    data["vehicles"][0] |= {"count": 3, "use_all": True}
    assert_points(front, brute_force(data, ("distance", "cost")), 1e-4)
    assert len(compact.plan(pareto.solution(front, 0)).routes) == 3
