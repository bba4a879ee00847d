"""Fronts side by side. docs/how-to/comparing.md defines the indicators."""

import logging
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from pareto.analysis.indicators import Yardstick
from pareto.analysis.outline import bound_of
from pareto.analysis.seeds import runs_of, seconds_of
from pareto.analysis.sources import Lineup, Source, line_up
from pareto.arrays import Floats
from pareto.errors import InputError

log = logging.getLogger("pareto")

INDICATORS = (
    "points",
    "hypervolume",
    "share",
    "igd_plus",
    "epsilon",
    "coverage",
    "spacing",
    "seconds",
)


@dataclass(frozen=True)
class Standings:
    """What tables and charts both need to know about a lineup."""

    lineup: Lineup
    signs: Floats
    complete: list[str]
    yardstick: Yardstick
    volumes: dict[str, float]  # each front's hypervolume, with its seeds pooled

    @classmethod
    def of(cls, lineup: Lineup, reference: ArrayLike | None = None) -> "Standings":
        signs, outlines = np.array([each.sign for each in lineup.objectives]), lineup.outlines
        complete = [
            name
            for name, front in lineup.fronts.items()
            if front.attrs["status"] == "complete" and len(outlines[name].points)
        ]
        yardstick = Yardstick.of(
            [outlines[name] for name in complete or outlines],
            None if reference is None else _checked(reference) * signs,
        )
        volumes = {name: each.hypervolume(yardstick.reference) for name, each in outlines.items()}
        return cls(lineup, signs, complete, yardstick, volumes)

    @property
    def best(self) -> str:
        """The front with the largest hypervolume. A complete one wins a tie."""
        enough = max(self.volumes.values()) * (1 - 1e-12)
        return next(
            name for name in (*self.complete, *self.volumes) if self.volumes[name] >= enough
        )

    def ceiling(self, name: str) -> float:
        """The least upper bound on the true hypervolume that any front of this input has proven."""
        fronts, reference = self.lineup.fronts, self.yardstick.reference
        own = fronts[name].attrs.get("input_hash")
        alike = (each for each in fronts.values() if not own or each.attrs.get("input_hash") == own)
        volumes = [bound.hypervolume(reference) for bound in map(bound_of, alike) if bound]
        return min(volumes, default=np.nan)

    def beyond_proof(self, name: str, complete: str) -> Floats:
        """The points of a front that a complete one should match or beat, and does not."""
        ours, proven = self.lineup.outlines[name], self.lineup.outlines[complete]
        slack = self.lineup.fronts[complete]["tolerance"].values + self.yardstick.noise
        for points in ours.points, self.yardstick.samples(ours):
            beyond: Floats = points[~proven.covers(points + slack)] * self.signs + 0.0
            if len(beyond):
                break
        return beyond

    def alarms(self) -> dict[tuple[str, str], str]:
        """A message for each front and each complete front that it beats."""
        alarms, fronts = {}, self.lineup.fronts
        for name, complete in ((name, other) for name in fronts for other in self.complete):
            beyond = self.beyond_proof(name, complete)
            if not len(beyond):
                continue
            hashes = {fronts[each].attrs.get("input_hash") for each in (name, complete)}
            cause = "Either the points are infeasible, rounded or misread, or the proof is wrong."
            if len(hashes - {None, ""}) > 1:
                cause = "Their inputs differ, which may be why."
            alarms[name, complete] = (
                f"WARNING: {name} BEATS THE COMPLETE FRONT {complete} at {len(beyond)} "
                f"point{'s' * (len(beyond) != 1)}, such as "
                f"({beyond[0, 0]:.12g}, {beyond[0, 1]:.12g}). {cause}"
            )
        return alarms


def compare(*fronts: Source, reference: ArrayLike | None = None) -> xr.Dataset:
    """Hypervolume and the other indicators of each front, along the dimension `front`.

    Over seeds, an indicator is the median, and its `_min` and `_max` are the range.

    Args:
        fronts: Datasets, paths of stored fronts or CSV files, pymoo results, or n x 2 arrays.
        reference: The hypervolume's reference point, in the objectives' own signs and units.
            By default it lies a tenth of the range beyond the nadir.
    """
    if not fronts:
        raise InputError("Give at least one front to compare.")
    lineup = line_up(fronts)
    standings = Standings.of(lineup, reference)
    yardstick, signs, names = standings.yardstick, standings.signs, list(lineup.fronts)
    alarms = standings.alarms()
    for alarm in alarms.values():
        log.warning(alarm)
    rows = [_row(standings, name) for name in names]
    samples = [yardstick.samples(each) for each in lineup.outlines.values()]
    covers = [
        [yardstick.coverage(each, other, np.zeros(2)) for other in samples]
        for each in lineup.outlines.values()
    ]
    return xr.Dataset(
        {
            **{key: ("front", [row[key] for row in rows]) for key in rows[0]},
            "beats_complete": ("front", [any(name == who for who, _ in alarms) for name in names]),
            "covers": (("front", "other"), covers),
            "reference": ("objective", yardstick.reference * signs + 0.0),
            "ideal": ("objective", yardstick.ideal * signs + 0.0),
            "nadir": ("objective", yardstick.nadir * signs + 0.0),
            "scale": ("objective", yardstick.span),
        },
        coords={
            "front": names,
            "other": names,
            "objective": [each.name for each in lineup.objectives],
            "sense": ("objective", [each.sense for each in lineup.objectives]),
            "unit": ("objective", [each.unit for each in lineup.objectives]),
        },
        attrs={
            "best": standings.best,
            "reference_set": " and ".join(standings.complete) or "the non-dominated union",
            "notes": "\n".join(lineup.notes + _outside(standings)),
            "warnings": "\n".join(lineup.warnings),
            "alarms": "\n".join(alarms.values()),
        },
    )


def _checked(reference: ArrayLike) -> Floats:
    try:
        point = np.asarray(reference, float)
    except (TypeError, ValueError):
        point = np.empty(0)
    if point.shape != (2,) or not np.isfinite(point).all():
        raise InputError(f"The reference must be two finite numbers, not {reference!r}.")
    return point


def _row(standings: Standings, name: str) -> dict[str, object]:
    front, best = standings.lineup.fronts[name], standings.volumes[standings.best]
    runs = [standings.yardstick.measure(run, front["tolerance"].values) for run in runs_of(front)]
    series = {key: np.array([run[key] for run in runs], float) for key in runs[0]}
    series |= {"share": series["hypervolume"] / (best or np.nan), "seconds": seconds_of(front)}
    row: dict[str, object] = {"status": str(front.attrs["status"]), "seeds": len(runs)}
    for key in INDICATORS:
        known = series[key][~np.isnan(series[key])]
        for suffix, statistic in ("", np.median), ("_min", np.min), ("_max", np.max):
            row[key + suffix] = float(statistic(known)) if len(known) else np.nan
    ceiling = standings.ceiling(name)
    return row | {
        "pooled_hypervolume": standings.volumes[name],
        "hypervolume_bound": ceiling,
        "share_at_least": float(np.median(series["hypervolume"])) / (ceiling or np.nan),
    }


def _outside(standings: Standings) -> list[str]:
    notes = []
    for name, outline in standings.lineup.outlines.items():
        size = len(outline.points)
        if outside := (outline.points >= standings.yardstick.reference).any(axis=1).sum():
            notes.append(f"{name}: the reference point leaves out {outside} of its {size} points.")
    return notes
