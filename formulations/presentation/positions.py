"""Where to draw each site."""

from typing import NamedTuple

import numpy as np

from formulations.model.instance import Instance
from pareto.arrays import Floats

_KM_A_DEGREE = 111.195


class Positions(NamedTuple):
    km: Floats  # east and north
    degrees: Floats | None  # longitude and latitude
    caption: str
    is_sketch: bool = False


def positions(instance: Instance) -> Positions:
    sites, straight = instance.sites, "Lines show the order of visits, not the roads."
    degrees = np.array([(site.longitude, site.latitude) for site in sites], float)
    if not np.isnan(degrees).any():
        east, north = (degrees - degrees[0]).T
        east = ((east + 180) % 360 - 180) * np.cos(np.radians(degrees[0, 1]))
        return Positions(_KM_A_DEGREE * np.column_stack([east, north]), degrees, straight)
    km = np.array([(site.x_km, site.y_km) for site in sites], float)
    if not np.isnan(km).any():
        return Positions(km, None, straight)
    caption = "There are no coordinates, so this sketch is laid out from the distance matrix."
    return Positions(_from_distances(_with_detours(instance)), None, caption, True)


def _with_detours(instance: Instance) -> Floats:
    """The distances. Two sites with no road either way are as far apart as the way round."""
    km = np.array(instance.distance_km, float)
    km[instance.missing_roads()] = np.inf
    km = np.minimum(km, km.T)
    np.fill_diagonal(km, 0)
    if (lacking := np.isinf(km)).any():
        from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

        km[lacking] = shortest_path(csgraph_from_dense(km, null_value=np.inf))[lacking]
        km[np.isinf(km)] = km[np.isfinite(km)].max()
    return np.asarray(km)


def _from_distances(km: Floats) -> Floats:
    """Classical scaling (Torgerson, 1952): the plane picture that keeps the distances best."""
    squares = km**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    sizes, axes = np.linalg.eigh(-centred / 2)
    return np.asarray(axes[:, [-1, -2]] * np.sqrt(np.maximum(sizes[[-1, -2]], 0)))
