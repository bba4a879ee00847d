"""Routes as a set-partitioning model, for the generic methods."""

import numpy as np
from scipy.sparse import csr_array

from formulations.fleet.search import Tour
from formulations.instance import Instance
from pareto.model import Floats, Model, Objective


def partitioning_model(
    instance: Instance,
    pool: dict[Tour, tuple[int, Floats]],
    objectives: tuple[Objective, Objective],
) -> Model:
    """One binary a route. Each customer is on one route, and each kind keeps to its count."""
    size, customers = len(pool), len(instance.customers)
    masks, kinds = np.array([mask for mask, _ in pool.values()]), np.array([t.kind for t in pool])
    limited = {
        kind: vehicle for kind, vehicle in enumerate(instance.active_vehicles) if vehicle.count
    }
    rows = [masks >> place & 1 == 1 for place in range(1, customers + 1)]
    rows += [kinds == kind for kind in limited]
    most = np.array([1] * customers + [vehicle.count for vehicle in limited.values()], float)
    binding = [True] * customers + [vehicle.use_all for vehicle in limited.values()]
    return Model(
        objectives=objectives,
        costs=np.array([values for _, values in pool.values()]).T.copy(),
        constants=np.zeros(2),
        variables=[f"route[{place}]" for place in range(size)],
        lower=np.zeros(size),
        upper=np.ones(size),
        integer=np.ones(size, bool),
        semi=np.zeros(size, bool),
        rows=[f"served[{stop.name}]" for stop in instance.customers]
        + [f"fleet[{vehicle.name}]" for vehicle in limited.values()],
        matrix=csr_array(np.array(rows)).astype(float),
        row_lower=most * binding,
        row_upper=most,
    )
