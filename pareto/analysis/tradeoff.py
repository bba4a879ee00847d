"""A front as a policy question: one objective is paid, so that some of the other is avoided."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

import numpy as np
import xarray as xr

from pareto.analysis.outline import Outline, outline_of, signs_of
from pareto.arrays import Flags, Floats
from pareto.errors import InputError
from pareto.fronts.dataset import objectives_of
from pareto.fronts.dominance import hull_corners, on_hull, rounding_noise
from pareto.fronts.selection import joins_of
from pareto.fronts.views import Lot, registered_view
from pareto.problems.objective import Objective

_EMISSION = re.compile(r"co2|co₂|emission|ghg", re.IGNORECASE)
_MONEY = re.compile(r"cost|profit|price|revenue|budget|^total$|^transport$", re.IGNORECASE)
_IN_A_TONNE = {"g": 1e6, "kg": 1e3, "t": 1.0, "tonne": 1.0, "tonnes": 1.0, "kt": 1e-3, "Mt": 1e-6}
CURRENCIES = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "€", "$", "£")
PAID, AVOIDED = range(2)


class Step(NamedTuple):
    """From one plan that some price selects to the next. Plans are places in `TradeOff.points`."""

    start: int
    end: int
    lots: float  # that it avoids
    price: float  # of each; above this, the second plan is the better


class Spot(NamedTuple):
    """A point, or a place on the line from it to the next."""

    place: int
    along: float = 0.0


@dataclass(frozen=True)
class TradeOff:
    front: xr.Dataset  # from the cheapest plan to the one that avoids most
    columns: tuple[int, int]  # of the objective that is paid, and of the other
    points: Floats  # minimised, and in that order
    joins: Flags
    lot: Lot

    @classmethod
    def of(cls, front: xr.Dataset) -> "TradeOff":
        objectives = objectives_of(front)
        ranks = [bool(_EMISSION.search(o.name)) - bool(_MONEY.search(o.name)) for o in objectives]
        columns = (1, 0) if ranks[0] > ranks[1] else (0, 1)
        points, joins = (front["value"].values * signs_of(front))[:, columns], joins_of(front)
        if len(points) and tuple(points[0] * (1, -1)) > tuple(points[-1] * (1, -1)):
            front, points, joins = (
                front.isel(point=slice(None, None, -1)),
                points[::-1],
                joins[::-1],
            )
        target, view = objectives[columns[AVOIDED]], registered_view(front)
        return cls(
            front,
            columns,
            points,
            np.append(joins, False),
            (view and view.lot(target)) or _lot(target),
        )

    @property
    def objectives(self) -> list[Objective]:
        return [objectives_of(self.front)[column] for column in self.columns]

    @property
    def is_about_carbon(self) -> bool:
        return bool(_EMISSION.search(self.objectives[AVOIDED].name))

    @property
    def is_paid_in_money(self) -> bool:
        paid = self.objectives[PAID]
        return bool(_MONEY.search(paid.name)) or paid.unit in CURRENCIES

    @cached_property
    def numbers(self) -> list[int]:
        """Of each point in the stored front."""
        return list(self.front["point"].values.tolist())

    @cached_property
    def values(self) -> Floats:
        """In the user's signs."""
        return np.asarray(self.front["value"].values[:, self.columns])

    @cached_property
    def attained(self) -> Flags:
        return self.front["attained"].values.astype(bool)

    @cached_property
    def outline(self) -> Outline:
        return self.oriented(outline_of(self.front.sortby("point")))

    def oriented(self, outline: Outline) -> Outline:
        """An outline of a front with these objectives, with the one that is paid first."""
        if self.columns[PAID] == 0:
            return outline
        return Outline(outline.points[::-1, ::-1], np.append(outline.joins[-2::-1], False))

    @property
    def _noise(self) -> Floats:
        return rounding_noise(self.points)

    @cached_property
    def steps(self) -> list[Step]:
        """The marginal abatement costs, which are the prices at which the best plan changes."""
        places = np.flatnonzero(self.attained)
        corners = places[hull_corners(self.points[places], self._noise)].tolist()
        return [self.step(start, end) for start, end in pairwise(corners)]

    def step(self, start: int, end: int) -> Step:
        extra, change = (self.points[end] - self.points[start]).tolist()
        lots = -change / self.lot.size
        return Step(start, end, lots, extra / lots)

    @cached_property
    def needs_cap(self) -> Flags:
        """The plans that no price selects."""
        selected = np.zeros(len(self.points), bool)
        selected[self.attained] = on_hull(self.points[self.attained], self._noise)
        return np.asarray(self.attained & ~(selected & self.front["supported"].values))

    @cached_property
    def knee(self) -> int | None:
        """The plan furthest below the straight line between the ends, if any is."""
        inner = [step.start for step in self.steps[1:]]
        return min(inner, key=lambda place: self.scaled[place].sum(), default=None)

    @cached_property
    def scaled(self) -> Floats:
        extent = np.ptp(self.points, axis=0)
        return np.asarray((self.points - self.points.min(axis=0)) / np.where(extent, extent, 1))

    @property
    def compromise(self) -> int:
        """The knee; where there is none, the plan nearest to the best of both."""
        distances = np.where(self.attained, np.hypot(*self.scaled.T), np.inf)
        return int(distances.argmin()) if self.knee is None else self.knee

    def at_price(self, price: float) -> int:
        """At a tie, the plan that avoids more."""
        return max((s.end for s in self.steps if s.price <= price * (1 + 1e-12)), default=0)

    def under_cap(self, axis: int, limit: float) -> Spot | None:
        """The best on the other axis within a limit, minimised, on this one."""
        values = self.points[:, axis]
        within = values <= limit + 1e-12 * abs(limit)
        options = [Spot(place) for place in np.flatnonzero(within & self.attained).tolist()]
        for place in np.flatnonzero(self.joins[:-1] & (within[:-1] != within[1:])).tolist():
            along = float((limit - values[place]) / (values[place + 1] - values[place]))
            options += [Spot(place, along)] * (1e-12 < along < 1 - 1e-12)
        return min(options, key=lambda spot: self.at(spot)[1 - axis], default=None)

    def at(self, spot: Spot) -> Floats:
        here, after = self.points[spot.place], self.points[spot.place + bool(spot.along)]
        return np.asarray(here + spot.along * (after - here))


def check_price(price: float) -> None:
    if not (isinstance(price, Real) and 0 <= price < math.inf):
        raise InputError(f"--carbon-price must be a number, 0 or more, not {price!r}.")


def _lot(target: Objective) -> Lot:
    name = "CO2" if target.name.lower() == "co2" else target.name
    mass = target.unit.split(" ")[0]
    if _EMISSION.search(target.name) and mass in _IN_A_TONNE:
        return Lot(_IN_A_TONNE[mass], f"tonne of {name}")
    return Lot(1.0, f"{target.unit or 'unit'} of {name}")
