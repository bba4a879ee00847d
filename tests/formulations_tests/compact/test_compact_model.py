"""The compact MILP agrees with a brute force, also with constraints of the user."""

import pytest
from helpers import assert_points, rule_days
from helpers.routing_cases import solved_case
from helpers.routing_oracle import PAIRS, assert_agrees, brute_force, random_data

import formulations
import pareto


@pytest.mark.parametrize("seed", range(len(PAIRS)))
def test_compact_milp(seed):
    solver, workers = "highs" if seed % 5 == 0 else "gurobi", 2 if seed % 3 == 0 else 1
    size = 3 if seed in (31, 32) else 4  # with four customers, these have over 30 points
    assert_agrees(*solved_case(seed, size), formulation="compact", solver=solver, workers=workers)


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


TAKEN = ("allowed", "no_road", "max_km")
REFUSED = {
    "free": "departure",
    "shift": "max_shift_h",
    "breaks": "break_after_h",
    "pickups": "pickup_kg",
    "second_windows": "earliest2",
    "optional": "skip_cost",
    "open": "returns",
}


@pytest.mark.parametrize("rule", [each for each in rule_days.RULES if each not in TAKEN])
def test_a_rule_that_the_model_lacks_is_refused_by_name(rule):
    instance = formulations.Instance(**rule_days.day(0, [rule]))
    words = f"compact model does not take .*{REFUSED.get(rule, rule)}"
    with pytest.raises(pareto.InputError, match=words):
        formulations.compact_model(instance)
    with pytest.raises(pareto.InputError, match=words):
        pareto.sweep(instance, formulation="compact")


@pytest.mark.parametrize("kind", ["diesel", "alternative", "electric_partial"])
@pytest.mark.parametrize("rule", TAKEN)
def test_the_rules_that_it_takes_are_kept(rule, kind):
    data, pair, front = rule_days.case(0, [rule, kind])
    assert_agrees(formulations.Instance(**data), pair, front, formulation="compact")


def test_a_fleet_of_no_vehicles_is_refused():
    with pytest.raises(pareto.NoAnswerError, match="every vehicle has a count of 0"):
        formulations.compact_model(formulations.read_instance("bakery", {"count": 0}))
