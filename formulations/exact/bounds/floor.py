"""A weak bound that needs no search, so that there is one however soon a run is stopped."""

from collections.abc import Sequence

import numpy as np

from formulations.exact.bounds.rows import Rows
from formulations.exact.pricing.arcs import Arcs, from_depot
from formulations.network.arrays import DELIVERED
from pareto.arrays import Floats


def floor_of(fleet: Sequence[Arcs], rows: Rows, skipping: Floats) -> float:
    """Each customer pays for its cheapest way in, and each route for its cheapest way home.

    Or else each customer pays its load's share of the cheapest round trip to it.
    """
    arriving, sharing = np.full((2, rows.stops), np.inf)
    for arcs in fleet:
        (tail, head), relaxation = arcs.ends, arcs.relaxation
        np.minimum.at(arriving, head, arcs.cost)
        trips = from_depot(tail, head, arcs.cost, rows.stops)
        trips += from_depot(head, tail, arcs.cost, rows.stops)
        shares = relaxation.roads.duties.loads[:, DELIVERED] / relaxation.most_kg
        np.minimum(sharing, np.where(np.isfinite(trips), trips, 0.0) * shares, out=sharing)
    arriving[np.isinf(arriving)] = 0.0
    by_legs = np.minimum(arriving, skipping)[1:].sum() + rows.least[0] * arriving[0]
    return float(max(by_legs, np.minimum(sharing, skipping)[1:].sum()) * (1 - 1e-9))
