"""Routes as a set-partitioning model, for the generic methods."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack

from formulations.model.instance import Instance
from pareto.arrays import Floats, Ints
from pareto.problems.model import Model
from pareto.problems.objective import Objective


def partitioning_model(
    instance: Instance,
    members: Sequence[Sequence[int] | Ints],
    kinds: Ints,
    values: Floats,
    objectives: tuple[Objective, Objective],
) -> Model:
    """One binary a route. Each customer is on one route, and each kind keeps to its count."""
    size, customers = len(kinds), len(instance.customers)
    routes = np.repeat(np.arange(size), [len(each) for each in members])
    served = csr_array(
        (np.ones(len(routes)), (np.concatenate(members) - 1, routes)), (customers, size)
    )
    limited = {
        kind: vehicle for kind, vehicle in enumerate(instance.active_vehicles) if vehicle.count
    }
    driven = csr_array(np.array(list(limited))[:, None] == kinds)
    most = np.array([1] * customers + [vehicle.count for vehicle in limited.values()], float)
    binding = [True] * customers + [vehicle.use_all for vehicle in limited.values()]
    return Model(
        objectives=objectives,
        costs=values.T.copy(),
        constants=np.zeros(2),
        variables=[f"route[{place}]" for place in range(size)],
        lower=np.zeros(size),
        upper=np.ones(size),
        integer=np.ones(size, bool),
        semi=np.zeros(size, bool),
        rows=[f"served[{stop.name}]" for stop in instance.customers]
        + [f"fleet[{vehicle.name}]" for vehicle in limited.values()],
        matrix=csr_array(vstack([served, driven])),
        row_lower=most * binding,
        row_upper=most,
    )
