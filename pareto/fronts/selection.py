"""Some points of a front, as `.sel` leaves them: with the attributes of the whole."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.fronts.bounds import direction, gap_between, stepped, within_of
from pareto.fronts.dataset import objectives_of

if TYPE_CHECKING:
    import xarray as xr


def is_selection(front: "xr.Dataset") -> bool:
    """Whether numbers are skipped, or the points stop short of one end."""
    size = front.sizes["point"]
    if not np.array_equal(np.sort(front["point"].values), np.arange(size)):
        return True
    if "payoff" not in front or np.isnan(ends := front["payoff"].values).any():
        return False
    # Where both ends are missing, the values are the same points in other units.
    return not size or (front["value"].values == ends[:, None]).all(axis=2).any(axis=1).sum() == 1


def joins_of(front: "xr.Dataset") -> Flags:
    """For each point but the last, whether a line leaves it. A selection may have cut some."""
    are_neighbours = np.diff(front["point"].values) == 1
    joins: Flags = front["joins_next"].values[:-1].astype(bool) & are_neighbours
    return joins


def with_own_claims(front: "xr.Dataset") -> "xr.Dataset":
    """A selection with the status, lines, gap and `within` that hold for its points alone."""
    if front.attrs["status"] in ("heuristic", "points") or not is_selection(front):
        return front
    front = front.sortby("point").drop_vars("unexplored", errors="ignore")
    signs = np.array([each.sign for each in objectives_of(front)])
    way = 1 if not front.sizes["point"] else direction(front["value"].values * signs)
    points, joins = (front["value"].values * signs)[::way], joins_of(front)[::way]
    noise, bound = front["tolerance"].values, np.zeros((0, 2))
    if front.attrs["status"] == "complete":
        if len(points) and "payoff" in front:
            are_neighbours = (np.diff(front["point"].values) == 1)[::way]
            bound = _bound(points, joins, are_neighbours, front["payoff"].values * signs) - noise
        front = front.assign(bound=(("vertex", "objective"), bound * signs))
        front = front.assign_attrs(status="sampled")
    elif "bound" in front and front.sizes["vertex"]:
        bound = front["bound"].values * signs
        bound = bound[:: direction(bound)]
    scale = np.abs(points).max(axis=0, initial=0.0)
    kept = np.append(joins[::way], False)[: len(points)]
    return front.assign(joins_next=("point", kept)).assign_attrs(
        gap=gap_between(bound, points, joins, noise),
        within=within_of(bound, points, joins, scale, noise) if len(bound) else math.inf,
    )


def _bound(points: Floats, joins: Flags, are_neighbours: Flags, ends: Floats) -> Floats:
    """What was left out of a complete front lies in the box between the points on its two sides."""
    if np.isnan(ends).any():
        return np.zeros((0, 2))
    first, last = ends[:: direction(ends)]
    points = np.vstack([first, points, last])
    joins, are_neighbours = np.pad(joins, 1), np.pad(are_neighbours, 1)
    line = stepped(points, joins, inward=False)
    line[1::2][~are_neighbours] = stepped(points, joins, inward=True)[1::2][~are_neighbours]
    return np.asarray(line[np.append(True, np.diff(line, axis=0).any(axis=1))])
