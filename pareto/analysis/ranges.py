"""A trade-off's cuts and prices, each as the range that its doubt leaves open.

All of them count from the cheapest plan that was found, because that one can be carried out.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pareto.analysis.doubt import Doubt
from pareto.analysis.outline import Outline
from pareto.analysis.tradeoff import AVOIDED, PAID, Spot, Step, TradeOff
from pareto.arrays import Floats
from pareto.fronts.dominance import hull_corners, rounding_noise

BUDGETS = (0.01, 0.05, 0.1)  # of the least cost
_BUDGETS_FROM_NOTHING = (0.1, 0.25, 0.5)  # of the greatest, where the least is 0
_WORTH_A_MENTION = 0.1  # of all that can be avoided


class Range(NamedTuple):
    low: float
    high: float


class Cut(NamedTuple):
    """What a budget buys."""

    share: float
    spot: Spot  # the best plan found within it
    avoided: Range  # from what that plan avoids to the most that any could


class Stretch(NamedTuple):
    """Steps whose prices cannot be told apart, as one."""

    step: Step
    price: Range  # the true front's average over it


@dataclass(frozen=True)
class Ranges:
    trade: TradeOff
    doubt: Doubt | None

    @property
    def starts_from_nothing(self) -> bool:
        paid = np.abs(self.trade.points[:, PAID])
        return bool(paid[0] <= 1e-9 * paid.max())

    @cached_property
    def cuts(self) -> list[Cut]:
        trade, cuts = self.trade, []
        (least, start), is_free = trade.points[0], self.starts_from_nothing
        base = trade.points[-1, PAID] if is_free else abs(least)
        for share in _BUDGETS_FROM_NOTHING if is_free else BUDGETS:
            spot = trade.under_cap(PAID, limit := least + share * base) or Spot(0)
            best = reached = trade.at(spot)[AVOIDED]
            if self.doubt:
                best = min(best, self.doubt.edge.height(np.array([limit]))[0])
            cuts.append(Cut(share, spot, Range(start - reached, start - self._possible(best))))
        return cuts

    @property
    def reach(self) -> Range:
        """The most that can be avoided, at any cost."""
        start, end = self.trade.points[[0, -1], AVOIDED]
        best = min(end, self.doubt.edge.points[-1, AVOIDED]) if self.doubt else end
        return Range(start - end, start - self._possible(best))

    def _possible(self, level: float) -> float:
        """An estimate does not go below 0 where no plan does. A proof speaks for itself."""
        is_estimate = self.doubt is not None and self.doubt.basis != "bound"
        return max(level, 0.0) if is_estimate and self.trade.points[-1, AVOIDED] >= 0 else level

    def regret(self, price: float) -> float:
        """How much a plan that was not found could save at this price, the price included."""
        if not self.doubt:
            return 0.0
        weights = np.array([1, price / self.trade.lot.size])
        found = self.trade.points[self.trade.at_price(price)] @ weights
        return max(float(found - (self.doubt.edge.points @ weights).min()), 0.0)

    def price(self, start: float, end: float) -> Range:
        """The true front's average price between two levels of what is avoided, minimised.

        It is that of the convex hull, along which prices select the plans.
        """
        (before, after), (least_before, least_after) = self._paid(np.array([start, end]))
        lots = (start - end) / self.trade.lot.size
        return Range(max(least_after - before, 0.0) / lots, (after - least_before) / lots)

    def average_price(self, share: float) -> Range:
        """Over the first share of all that the plans can avoid."""
        start, end = self.trade.points[[0, self.trade.steps[-1].end], AVOIDED]
        return self.price(start, start + share * (end - start))

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The steps, split only where the price rises however the doubt turns out."""
        trade = self.trade
        corners = [0, *(step.end for step in trade.steps)]
        kept = self._sure_bends(corners) if self.doubt and trade.steps else corners
        pairs = list(pairwise(kept))
        lows, highs = np.reshape(
            [self.price(*trade.points[list(pair), AVOIDED]) for pair in pairs], (-1, 2)
        ).T
        # Prices only rise, so each stretch also limits its neighbours.
        lows, highs = np.maximum.accumulate(lows), np.minimum.accumulate(highs[::-1])[::-1]
        return [
            Stretch(trade.step(*pair), Range(low, high))
            for pair, low, high in zip(pairs, lows.tolist(), highs.tolist(), strict=True)
        ]

    @cached_property
    def bargain(self) -> Step:
        """From the cheapest plan to the first that a price selects and that is worth a mention."""
        steps = [self.trade.step(0, step.end) for step, _ in self.stretches]
        return next(step for step in steps if step.lots >= _WORTH_A_MENTION * steps[-1].lots)

    def _sure_bends(self, corners: list[int]) -> list[int]:
        """As Douglas and Peucker simplify a line, but against chords of the doubt's edge."""
        left = self.trade.points[corners, AVOIDED]
        paid, least = self._paid(left)
        kept, due = {0, len(corners) - 1}, [(0, len(corners) - 1)]
        while due:
            first, last = due.pop()
            ends, inner = [last, first], slice(first + 1, last)
            depths = np.interp(left[inner], left[ends], least[ends]) - paid[inner]
            if depths.max(initial=0.0) > 0:
                kept.add(bend := first + 1 + int(depths.argmax()))
                due += [(first, bend), (bend, last)]
        return [corners[k] for k in sorted(kept)]

    def _paid(self, levels: Floats) -> tuple[Floats, Floats]:
        """What the plans' convex hull pays at each level, and the least that the true one may."""
        found, least = (np.interp(levels, hull[:, AVOIDED], hull[:, PAID]) for hull in self._hulls)
        return found, np.minimum(found, least)

    @cached_property
    def _hulls(self) -> tuple[Floats, Floats]:
        """Of the plans and of the doubt's edge, by rising level."""
        found = self.trade.points[[0, *(step.end for step in self.trade.steps)]][::-1]
        if not self.doubt:
            return found, found
        edge = Outline.of_points(self.doubt.edge.points).points
        return found, edge[hull_corners(edge, rounding_noise(edge))][::-1]
