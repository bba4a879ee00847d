"""Routing models under pareto's generic methods, reported in the evaluator's own figures."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from formulations.evaluation.confirmation import confirm
from formulations.model.instance import Instance
from formulations.model.plan import Route
from pareto.exact.driver import sweep_model
from pareto.exact.options import Options
from pareto.fronts.dominance import Staircase
from pareto.fronts.outcome import Journal, Outcome
from pareto.fronts.plain import PlainDataset
from pareto.fronts.solutions import Point
from pareto.problems.model import Model
from pareto.problems.objective import Objective
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress


def sweep_routes(
    instance: Instance,
    objectives: tuple[Objective, Objective],
    model: Model,
    routes: Callable[[Point], Sequence[Route]],
    options: Options,
    clock: Clock,
    progress: Progress,
    journal: Journal,
) -> Outcome:
    plans: list[Sequence[Route]] = []

    def decode(points: list[Point]) -> PlainDataset:
        plans[:] = map(routes, points)
        return PlainDataset()

    def judged(found: Outcome) -> Outcome:
        allowed = 4 * found.tolerance + 1e-6 * abs(found.values).max(axis=0, initial=1.0)
        values, decisions = confirm(
            instance, objectives, plans, found.values, allowed, found.proven
        )
        # An unfinished solution may idle longer than its plan does, and so hide a better one.
        best: Staircase[int] = Staircase()
        for place, value in enumerate(values):
            best.add(value[0], value[1], place)
        return replace(
            found,
            values=values[best.items],
            decisions=decisions.at_points(best.items),
            supported=found.supported[best.items],
            proven=found.proven[best.items],
        )

    class Judging(Journal):
        state = journal.state

        def offer(self, make: Callable[[], Outcome]) -> None:
            journal.offer(lambda: judged(make()))

    # The continuous variables only follow the routes, so a front of plans has no lines.
    pointwise = (
        replace(options, method="epsilon")
        if options.method == "auto" and not options.weights
        else options
    )
    return judged(sweep_model(model, pointwise, clock, progress, Judging(), decode))
