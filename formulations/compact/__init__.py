"""The compact arc MILP of an instance, as a gurobipy model that users may add to.

`builder` writes its rows, over the `passages` between stops. It may import `network` and the rows
below that, but not `exact`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import gurobipy as gp

from formulations.compact.builder import Arc, Builder
from formulations.compact.passages import Choice
from formulations.model.instance import Instance
from formulations.model.objectives import chosen, completed
from formulations.model.plan import Plan
from formulations.model.rules import ALLOWED_VEHICLES, DISTANCE_LIMITS, MISSING_ROADS, rules_in_use
from formulations.network.building import build_roads
from formulations.network.diagnosis import check_has_vehicles
from pareto.errors import InputError

_RULES_TAKEN = (ALLOWED_VEHICLES, DISTANCE_LIMITS, MISSING_ROADS)


@dataclass(frozen=True)
class CompactModel:
    """Add constraints to `model`, then call `pareto.sweep(compact.model, compact.objectives)`."""

    model: gp.Model
    objectives: dict[str, tuple[gp.LinExpr, str, str]]
    drives: "gp.tupledict[Arc, gp.Var]"
    start_min: "gp.tupledict[int, gp.Var]"  # of the service at each customer's place
    _choices: list[Choice]

    def plan(self, solution: Mapping[str, float]) -> Plan:
        """The plan behind variable values, as `pareto.solution` gives them."""

        def value(variable: gp.Var | None) -> float:
            return 0.0 if variable is None else max(solution.get(variable.VarName, 0.0), 0.0)

        driven = [choice for choice in self._choices if value(choice.drives) > 0.5]
        onward = {choice.start: choice for choice in driven}
        routes = []
        for first in (choice for choice in driven if choice.start == 0):
            chain = [first]
            while chain[-1].end:
                chain.append(onward[chain[-1].end])
            legs = [leg for choice in chain for leg in choice.legs]
            charges = [value(charge) for choice in chain for charge in choice.charges]
            routes.append(first.roads.route(legs, charges, value(first.delay)))
        return Plan(routes=tuple(routes))


def check_rules(instance: Instance) -> None:
    """Refuse an instance with a rule for which the model has no rows."""
    if lacking := [rule.words for rule in rules_in_use(instance) if rule not in _RULES_TAKEN]:
        raise InputError(
            f"{instance.name}: the compact model does not take {', '.join(lacking)}. "
            "Use sweep without --formulation compact, or evolve, which keep every rule."
        )


def compact_model(
    instance: Instance, objectives: tuple[str, str] = ("distance", "co2"), env: gp.Env | None = None
) -> CompactModel:
    """The MILP of an instance, without the options that are slower and save nothing."""
    check_rules(instance)
    check_has_vehicles(instance)
    pair = chosen(instance, objectives)
    instance, names = completed(instance, pair), [each.name for each in pair]
    model = gp.Model("routing", env)
    builder = Builder(model, [build_roads(instance, v, names) for v in instance.active_vehicles])
    model.update()
    totals = {
        o.name: (total, o.sense, o.unit) for o, total in zip(pair, builder.totals, strict=True)
    }
    return CompactModel(model, totals, builder.drives, builder.start, builder.choices)
