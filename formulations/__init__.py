"""Green vehicle routing: one model of stops and trucks, for `pareto` to sweep.

The names here are the whole public interface.
"""

from formulations.compact import compact_model
from formulations.evaluation.decisions import plan_of
from formulations.evaluation.plans import evaluate
from formulations.model.instance import Instance
from formulations.model.plan import Plan, Route
from formulations.readers import read_instance

__all__ = ["Instance", "Plan", "Route", "compact_model", "evaluate", "plan_of", "read_instance"]
