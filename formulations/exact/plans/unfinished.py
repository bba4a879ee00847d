"""What an unfinished search has proven: as a bound for the user, and as state to resume."""

import json
from collections.abc import Callable

import numpy as np

from formulations.exact.plans.zones import Plane, Tour, Zones
from formulations.model.plan import Route
from formulations.model.schema import explaining
from pareto.arrays import Floats
from pareto.fronts.bounds import Cut, boxes_under, outer_bound
from pareto.fronts.outcome import State

_PLANES_A_ZONE = 3


def bound_and_boxes(zones: Zones, reported: list[int]) -> tuple[Floats, Floats]:
    """Within a zone, all that a half-plane covers is empty. No objective is below 0."""
    corners, is_open = zones.corners()
    corners[0, 1] = corners[-1, 0] = np.inf
    empty, cuts = [(0.0, np.inf), (np.inf, 0.0), *(corners[~is_open] + zones.whole)], []
    planes = [plane for plane in zones.planes if plane.level > 0]
    for plane in (each for each in planes if not each.weights.all()):
        axis, limit = int(plane.weights.argmax()), np.where(zones.whole, plane.most_routes, np.inf)
        limit[axis] = plane.level / plane.weights[axis]
        limit[limit >= zones.worst] = np.inf  # no plan lies beyond
        limit = np.where(zones.whole, np.floor(limit), limit)
        empty += list(np.minimum(corners[is_open], limit) + zones.whole)
    if slanted := np.array(
        [(*each.weights, each.level) for each in planes if each.weights.all()]
    ).tolist():
        weights, levels = np.array(slanted)[:, :2], np.array(slanted)[:, 2]
        depths = (np.minimum(corners[is_open], zones.worst) @ weights.T - levels) / (
            weights @ zones.sizes + 1e-300
        )
        nearest = np.argsort(depths, axis=1)[:, :_PLANES_A_ZONE].tolist()
        for corner, places in zip(corners[is_open].tolist(), nearest, strict=True):
            cuts += [Cut(*corner, *slanted[place]) for place in places]
    bound = outer_bound(np.array(empty), cuts, zones.points)
    # Between the points reported lie those that were found and left out.
    points, size = zones.points[reported], len(zones.found.items)
    wide = np.column_stack([[*points[:, 0], np.inf], [np.inf, *points[:, 1]]])
    unknown = is_open[[*reported, size]] | (np.diff([-1, *reported, size]) > 1)
    return bound, boxes_under(bound, wide[unknown])


def state_of(zones: Zones, route: Callable[[Tour | Route], Route]) -> State:
    numbers: dict[Tour | Route, int] = {}
    plans = [
        [numbers.setdefault(tour, len(numbers)) for tour in plan] for plan in zones.found.items
    ]
    document = {"routes": [route(tour).model_dump(mode="json") for tour in numbers], "plans": plans}
    planes = [(*plane.weights, plane.most_routes, plane.level) for plane in zones.planes]
    return {
        "planes": np.array(planes, float).reshape(-1, 4),
        "values": zones.points,
        "plans": np.frombuffer(json.dumps(document).encode(), np.uint8),
    }


def restore(zones: Zones, state: State) -> None:
    if "planes" not in state:
        return
    document = json.loads(state["plans"].tobytes())
    with explaining(document, "--resume: a stored plan"):
        routes = [Route.model_validate(each) for each in document["routes"]]
    for (first, second), plan in zip(state["values"].tolist(), document["plans"], strict=True):
        zones.found.add(first, second, tuple(routes[number] for number in plan))
    zones.planes += [Plane(row[:2], *row[2:]) for row in state["planes"]]
