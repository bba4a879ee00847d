"""No plan is reported until the evaluator has passed it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from formulations.evaluation.cautions import cautions
from formulations.evaluation.decisions import describe
from formulations.evaluation.driving import drive
from formulations.evaluation.plans import judge
from formulations.model.instance import Instance
from formulations.model.plan import Route
from pareto.arrays import Flags, Floats
from pareto.errors import NoAnswerError
from pareto.fronts.plain import PlainDataset
from pareto.problems.objective import Objective


def confirm(
    instance: Instance,
    objectives: tuple[Objective, Objective],
    plans: Sequence[Sequence[Route]],
    claimed: Floats,
    allowed: Floats,
    proven: Flags,
    may_be_better: bool = False,
) -> tuple[Floats, PlainDataset]:
    """The evaluator's own values for the plans, and their description.

    A proven plan must have the values claimed for it, give or take what is `allowed`. If it
    `may_be_better`, only a worse value is a fault.
    """
    driven = cache(partial(drive, instance))  # the plans of a long front share most routes
    evaluations = [judge(instance, [driven(route) for route in plan]) for plan in plans]
    values = np.array([[e.objectives[o.name] for o in objectives] for e in evaluations]).reshape(
        -1, 2
    )
    faults = [rule for evaluation in evaluations for rule in evaluation.broken]
    excess = values - claimed if may_be_better else np.abs(values - claimed)
    differs = (excess > allowed + 1e-9 * np.abs(values)).any(axis=1) & proven
    faults += [f"It has the values {values[k]}, not {claimed[k]}." for k in np.flatnonzero(differs)]
    if faults:
        raise NoAnswerError(f"A plan failed its check, so the front is withheld. {faults[0]}")
    decisions = describe(instance, evaluations)
    if warnings := cautions(instance, [each.name for each in objectives], evaluations):
        decisions = replace(decisions, attrs={**decisions.attrs, "warnings": "\n".join(warnings)})
    return values, decisions
