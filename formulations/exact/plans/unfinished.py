"""What an unfinished plan search has proven: as a bound for the user, and as state to resume."""

import json
from collections.abc import Callable

import numpy as np

from formulations.exact.plans.half_planes import Plane, PlanSearch, Tour
from formulations.model.plan import Route
from formulations.model.schema import explaining
from pareto.arrays import Floats
from pareto.fronts.bounds import Cut, boxes_under, outer_bound
from pareto.fronts.outcome import State

_PLANES_A_ZONE = 3


def bound_and_boxes(search: PlanSearch, reported: list[int]) -> tuple[Floats, Floats]:
    """Within a zone, all that a half-plane covers is empty. No objective is below 0."""
    corners, is_open = search.zones()
    corners[0, 1] = corners[-1, 0] = np.inf
    empty, cuts = [(0.0, np.inf), (np.inf, 0.0), *(corners[~is_open] + search.whole)], []
    slanted = [plane for plane in search.planes if plane.weights.all() and plane.level > 0]
    for corner in corners[is_open]:
        for plane in (each for each in search.planes if not each.weights.all() and each.level > 0):
            axis, limit = (
                int(plane.weights.argmax()),
                np.where(search.whole, plane.most_routes, np.inf),
            )
            limit[axis] = plane.level / plane.weights[axis]
            empty.append(np.minimum(corner, limit) + search.whole)
        nearest = sorted(slanted, key=lambda plane: plane.weights @ corner - plane.level)
        cuts += [
            Cut._make((*corner, *each.weights, each.level)) for each in nearest[:_PLANES_A_ZONE]
        ]
    bound = outer_bound(np.array(empty), cuts, search.points)
    # Between the points reported lie those that were found and left out.
    points, size = search.points[reported], len(search.found.items)
    wide = np.column_stack([[*points[:, 0], np.inf], [np.inf, *points[:, 1]]])
    unknown = is_open[[*reported, size]] | (np.diff([-1, *reported, size]) > 1)
    return bound, boxes_under(bound, wide[unknown])


def state_of(search: PlanSearch, route: Callable[[Tour | Route], Route]) -> State:
    numbers: dict[Tour | Route, int] = {}
    plans = [
        [numbers.setdefault(tour, len(numbers)) for tour in plan] for plan in search.found.items
    ]
    document = {"routes": [route(tour).model_dump(mode="json") for tour in numbers], "plans": plans}
    planes = [(*plane.weights, plane.most_routes, plane.level) for plane in search.planes]
    return {
        "planes": np.array(planes, float).reshape(-1, 4),
        "values": search.points,
        "plans": np.frombuffer(json.dumps(document).encode(), np.uint8),
    }


def restore(search: PlanSearch, state: State) -> None:
    if "planes" not in state:
        return
    document = json.loads(state["plans"].tobytes())
    with explaining(document, "--resume: a stored plan"):
        routes = [Route.model_validate(each) for each in document["routes"]]
    for (first, second), plan in zip(state["values"].tolist(), document["plans"], strict=True):
        search.found.add(first, second, tuple(routes[number] for number in plan))
    search.planes += [Plane(row[:2], *row[2:]) for row in state["planes"]]
