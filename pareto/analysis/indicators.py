"""The one yardstick that all fronts are held against, and the indicators that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import moocore
import numpy as np

from pareto.analysis.outline import NOISE, Outline
from pareto.arrays import Floats

MARGIN = 0.1  # of the box: how far the default reference lies beyond the nadir
SAMPLING = 1e-3  # of the box: the distance between the samples that stand for a line


@dataclass(frozen=True)
class Yardstick:
    """The reference set, its box and the reference point. All values are minimised."""

    outlines: Sequence[Outline]  # whose non-dominated union is the reference set
    ideal: Floats
    nadir: Floats
    span: Floats  # what is scaled to 1
    reference: Floats

    @classmethod
    def of(cls, outlines: Sequence[Outline], reference: Floats | None = None) -> "Yardstick":
        """Without any point, the box and the default reference are NaN."""
        corners = Outline.of_points(np.vstack([each.points for each in outlines])).points
        ideal = nadir = np.full(2, np.nan)
        if len(corners):
            ideal, nadir = corners.min(axis=0), corners.max(axis=0)
        size = np.abs(nadir)
        span = np.where(nadir - ideal > NOISE * size, nadir - ideal, np.where(size, size, 1.0))
        reference = nadir + MARGIN * span if reference is None else reference
        return cls(outlines, ideal, nadir, span, reference)

    @property
    def noise(self) -> Floats:
        noise: Floats = NOISE * np.maximum(np.abs(self.ideal), np.abs(self.nadir))
        return np.maximum(noise, NOISE * self.span)

    @cached_property
    def targets(self) -> Floats:
        """The reference set as points."""
        targets = Outline.of_points(
            np.vstack([self.samples(each) for each in self.outlines])
        ).points
        for each in self.outlines:  # a line also beats what lies between its samples
            targets = targets[~each.covers(targets - self.noise)]
        return targets

    def samples(self, outline: Outline) -> Floats:
        return outline.samples(SAMPLING * self.span)

    def coverage(self, outline: Outline, points: Floats, tolerance: Floats) -> float:
        """The share of the points that the outline matches or beats."""
        covered = outline.covers(points + tolerance + self.noise)
        return float(covered.mean()) if len(points) else np.nan

    def measure(self, run: Outline, tolerance: Floats) -> dict[str, float]:
        """One run's indicators. An empty run is infinitely far from the reference set."""
        ours = (self.samples(run) - self.ideal) / self.span
        targets = (self.targets - self.ideal) / self.span
        igd_plus = epsilon = np.inf if len(targets) else np.nan
        if len(ours) and len(targets):
            igd_plus = moocore.igd_plus(ours, ref=targets)
            epsilon = moocore.epsilon_additive(ours, ref=targets)
        return {
            "points": len(run.points),
            "hypervolume": run.hypervolume(self.reference),
            "igd_plus": igd_plus,
            "epsilon": epsilon,
            "coverage": self.coverage(run, self.targets, tolerance),
            "spacing": spacing(ours),
        }


def spacing(points: Floats) -> float:
    """Schott's spacing: the standard deviation of the city-block distances to nearest neighbours.

    The points are in a front's order, so the nearest one is the one before or after.
    """
    if len(points) < 2:
        return np.nan
    gaps = np.abs(np.diff(points, axis=0)).sum(axis=1)
    return float(np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)).std())
