"""The region that a front dominates, with both objectives minimised."""

from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from pareto.arrays import Flags, Floats
from pareto.errors import InputError
from pareto.fronts.dataset import objectives_of
from pareto.fronts.selection import joins_of

NOISE = 1e-9  # of a value's size: what adding the same numbers in another order can change
_MOST_SAMPLES = 20_000


@dataclass(frozen=True)
class Outline:
    """Points by rising first and falling second value, and which of them a line joins to the next.

    Lines include their ends. An open end has no area, and is no distance from the rest of its line.
    """

    points: Floats
    joins: Flags

    @classmethod
    def of_points(cls, points: Floats) -> "Outline":
        """The non-dominated ones among any points. Rows of NaN are padding."""
        points = points[~np.isnan(points).any(axis=1)]
        points = points[np.lexsort(points.T[::-1])]
        before = np.minimum.accumulate(np.append(np.inf, points[:, 1]))[:-1]
        points = points[points[:, 1] < before]
        return cls(points, np.zeros(len(points), bool))

    def lines(self) -> tuple[Floats, Floats]:
        """Where each line starts, and where it ends."""
        places = np.flatnonzero(self.joins)
        return self.points[places], self.points[places + 1]

    def hypervolume(self, reference: Floats) -> float:
        """The area that is dominated, up to the reference point."""
        inside = self.points[(self.points < reference).all(axis=1)]
        steps = float(moocore.hypervolume(inside, ref=reference)) if len(inside) else 0.0
        # Each line adds a triangle to the staircase, and the reference cuts it to a similar one.
        starts, ends = self.lines()
        width, drop = np.abs(ends - starts).T
        enters = np.maximum((starts[:, 1] - reference[1]) / drop, 0)
        leaves = np.minimum((reference[0] - starts[:, 0]) / width, 1)
        return steps + float((width * drop / 2) @ np.maximum(leaves - enters, 0) ** 2)

    def height(self, first: Floats, side: Literal["left", "right"] = "right") -> Floats:
        """The best second value within each limit on the first; "left" is just short of it."""
        places = np.searchsorted(self.points[:, 0], first, side=side) - 1
        heights: Floats = np.append(self.points[:, 1], np.inf)[places]
        sloped = np.append(self.joins, False)[places]
        start, end = self.points[places[sloped]], self.points[places[sloped] + 1]
        along = (first[sloped] - start[:, 0]) / (end[:, 0] - start[:, 0])
        heights[sloped] += along * (end[:, 1] - start[:, 1])
        return heights

    def covers(self, points: Floats) -> Flags:
        """For each point, whether the front is at least as good somewhere."""
        covered: Flags = self.height(points[:, 0]) <= points[:, 1]
        return covered

    def samples(self, step: Floats) -> Floats:
        """The points in order, with more along the lines, at most a step apart on each axis."""
        moves = np.diff(self.points, axis=0, append=self.points[-1:]) * self.joins[:, None]
        steps = np.abs(moves / step).max(axis=1)
        steps /= max(steps.sum() / _MOST_SAMPLES, 1)
        counts = np.maximum(np.ceil(steps - NOISE), 1).astype(int)
        owner = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner]) / counts[owner]
        samples: Floats = self.points[owner] + along[:, None] * moves[owner]
        return samples


def signs_of(front: xr.Dataset) -> Floats:
    """The factors that turn the front's values into ones to minimise, and back."""
    return np.array([each.sign for each in objectives_of(front)])


def outline_of(front: xr.Dataset, name: str = "The front") -> Outline:
    points, joins = front["value"].values * signs_of(front), joins_of(front)
    if not joins.any():
        return Outline.of_points(points[front["attained"].values.astype(bool)])
    if tuple(points[0] * (1, -1)) > tuple(points[-1] * (1, -1)):
        points, joins = points[::-1], joins[::-1]
    tidy = np.maximum.accumulate(points * (1, -1)) * (1, -1)
    slack = front["tolerance"].values + NOISE * np.abs(points).max(axis=0)
    if (np.abs(tidy - points) > slack).any():
        raise InputError(
            f"{name} has lines, but its points do not trade one objective for the other in order. "
            "Are the senses right? In a CSV header, write (max) after a maximised objective."
        )
    # An upright or level line dominates nothing that its better end does not.
    return Outline(tidy, np.append(joins & np.diff(tidy, axis=0).all(axis=1), False))


def bound_of(front: xr.Dataset) -> Outline | None:
    """What no solution can beat, if the front has proven that."""
    if front.attrs["status"] == "complete":
        return outline_of(front)
    if "bound" not in front or not front.sizes["vertex"]:
        return None
    points = front["bound"].values * signs_of(front)
    points = points[np.lexsort((-points[:, 1], points[:, 0]))]
    return Outline(points, np.append(np.diff(points, axis=0).all(axis=1), False))


def hypervolume(front: xr.Dataset, reference: ArrayLike) -> float:
    """The exact hypervolume of a front's points and lines, in its own signs and units."""
    return outline_of(front).hypervolume(np.asarray(reference, float) * signs_of(front))
