"""Green vehicle routing: one model of stops and trucks, for `pareto` to sweep.

The names here are the whole public interface. Each row may import the rows below it, and `pareto`:

    problem            routing as a kind of problem, which `pareto` finds by an entry point
    presentation       schedules, maps and reports
    heuristic          the operators of `pareto evolve`
    exact, compact     proven fronts and bounds, by searching routes or by the arc MILP
    readers, network   from files to an instance, and from that to arrays
    evaluation         the plain evaluator
    model              instances, vehicles, plans and objectives
"""

from formulations.compact import compact_model
from formulations.evaluation.decisions import plan_of
from formulations.evaluation.plans import evaluate
from formulations.model.instance import Instance
from formulations.model.plan import Plan, Route
from formulations.readers import read_instance
from formulations.readers.plans import read_plan

__all__ = [
    "Instance",
    "Plan",
    "Route",
    "compact_model",
    "evaluate",
    "plan_of",
    "read_instance",
    "read_plan",
]
