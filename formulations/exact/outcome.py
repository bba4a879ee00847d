"""From what a search knows to the front that the user asked for."""

from collections.abc import Callable

import numpy as np

from formulations.evaluation.confirmation import confirm
from formulations.exact.plans import unfinished
from formulations.exact.plans.thinning import evenly_spread, thinned
from formulations.exact.plans.zones import Tour, Zones
from formulations.model.instance import Instance
from formulations.model.plan import Route
from pareto.arrays import Flags
from pareto.exact.options import Options
from pareto.fronts.dominance import hull_corners, on_hull
from pareto.fronts.outcome import Outcome
from pareto.problems.objective import Objective
from pareto.runtime.clock import OUT_OF_REACH


def outcome_of(
    instance: Instance,
    objectives: tuple[Objective, Objective],
    zones: Zones,
    route: Callable[[Tour | Route], Route],
    options: Options,
    stopped: str,
) -> Outcome:
    points, proven = zones.points, zones.proven()
    # Plans that were evolved, or resumed from, may lie between the proven ones.
    may_sample = proven | (bool(stopped) or proven.sum() < 2)
    places, status = _reported(zones, options, may_sample)
    if not (stopped or _is_proven(zones, proven[places], status)):
        stopped = OUT_OF_REACH
    status = "partial" if stopped else status
    tolerance = (options.tolerance or 0.0) * np.ptp(points, axis=0) if places else np.zeros(2)
    plans = [[route(tour) for tour in zones.found.items[place]] for place in places]
    values, decisions = confirm(
        instance, objectives, plans, points[places], zones.resolution, np.ones(len(places), bool)
    )
    bound = boxes = None
    if status != "complete":
        bound, boxes = unfinished.bound_and_boxes(zones, places)
    return Outcome(
        values=values,
        decisions=decisions,
        supported=on_hull(points, zones.noise)[places],
        proven=proven[places],
        status=status,
        gap=0.0 if status == "complete" else zones.gap(places),
        method="labelling",
        tolerance=np.maximum(tolerance, zones.resolution),
        has_ends=zones.has_ends() and places[0] == 0 and places[-1] == len(points) - 1,
        stopped=stopped,
        is_thinned=bool(options.tolerance),
        bound=bound,
        boxes=boxes,
        state=unfinished.state_of(zones, route) if stopped else {},
    )


def _is_proven(zones: Zones, proven: Flags, status: str) -> bool:
    """The half-planes alone decide that, whatever the search believes."""
    if status == "sampled":
        return zones.has_ends() and bool(proven.all())
    return not zones.corners()[1].any()


def _reported(zones: Zones, options: Options, may_sample: Flags) -> tuple[list[int], str]:
    """The places of the points, and the status if the search has finished."""
    points = zones.points
    if not len(points):
        return [], "complete"
    if options.weights:
        return sorted({int((points @ pair).argmin()) for pair in options.weights}), "supported"
    if options.method == "weighted":
        corners = hull_corners(points, zones.noise)
        kept = evenly_spread(points[corners], options.points or len(corners))
        return [corners[place] for place in kept], "supported"
    if options.tolerance:
        return thinned(points, zones.steps()[1] - zones.finest[1]), "complete"
    if options.points and len(points) > options.points:
        among = np.flatnonzero(may_sample)
        return among[evenly_spread(points[among], options.points)].tolist(), "sampled"
    return list(range(len(points))), "complete"
