"""The plans that a report puts forward: one for each budget, for a price, and at the landmarks."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pareto.analysis.picking import plan_at
from pareto.analysis.ranges import Cut
from pareto.analysis.tradeoff import AVOIDED, CURRENCIES, PAID, Spot
from pareto.files.tables.writing import Table
from pareto.fronts.views import View
from pareto.fronts.wording import figure
from pareto.reports.words import Words, lowered

_EXAMPLE_A_TONNE = 100.0
_ROUND_PRICES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_MOST_DECADES = 6


class Option(NamedTuple):
    title: str
    label: str  # on the chart
    spot: Spot


class Options:
    """`view` is that of the trade-off's own front, which starts with the cheapest plan."""

    def __init__(self, words: Words, view: View, price: float | None) -> None:
        self.words, self.trade, self._view = words, words.trade, view
        self.is_price_stated = price is not None
        self.price = self._example_price() if price is None else float(price)
        self._changes: dict[Spot, str] = {}

    def budget(self, cut: Cut) -> str:
        words, share = self.words, f"{100 * cut.share:g}%"
        if words.ranges.starts_from_nothing:
            return f"For {share} of the {words.names[PAID]} of going all the way"
        return f"For {share} {words.worse}"

    def changes(self, spot: Spot) -> str:
        """From the cheapest plan."""
        if spot != Spot(0) and spot not in self._changes:
            plan = plan_at(self.trade.front, self.trade, spot)
            self._changes[spot] = self._view.changes_to(plan)
        return self._changes.get(spot, "")

    @cached_property
    def all(self) -> list[Option]:
        """By rising cost."""
        words, trade = self.words, self.trade
        if not trade.steps:
            return []
        options = [Option(f"The {words.ends[PAID]}", words.ends[PAID], Spot(0))]
        plus = (
            ""
            if words.ranges.starts_from_nothing
            else "+"
            if words.objectives[PAID].sign > 0
            else "-"
        )
        for cut in words.ranges.cuts:
            if all(option.spot != cut.spot for option in options):
                options.append(Option(self.budget(cut), f"{plus}{100 * cut.share:g}%", cut.spot))
        if (bargain := words.ranges.bargain.end) != trade.steps[-1].end:
            options.append(Option("The best bargain", "bargain", Spot(bargain)))
        if self.is_price_stated:
            title = f"At {figure(self.price, 6)} {words.rate}"
            options.append(Option(title, "", Spot(trade.at_price(self.price))))
        if trade.knee is not None:
            options.append(Option("The knee", "knee", Spot(trade.knee)))
        last = Spot(trade.steps[-1].end)
        options.append(Option(f"The {words.ends[AVOIDED]}", words.ends[AVOIDED], last))
        return sorted(options, key=lambda option: option.spot)

    @property
    def first(self) -> int:
        """The place of the plan that the page opens with."""
        if self.is_price_stated or not self.trade.steps:
            return self.trade.at_price(self.price)
        return next((self.shown(cut.spot) for cut in self.words.ranges.cuts if cut.avoided.low), 0)

    def shown(self, spot: Spot) -> int:
        """The place of the stored plan that stands for a spot: the nearest that is attained."""
        if not spot.along:
            return spot.place
        places = np.flatnonzero(self.trade.attained)
        return int(places[np.abs(places - spot.place - spot.along).argmin()])

    @cached_property
    def by_spot(self) -> dict[Spot, list[Option]]:
        spots = dict.fromkeys(option.spot for option in self.all)
        return {spot: [each for each in self.all if each.spot == spot] for spot in spots}

    def roles(self, spot: Spot) -> str:
        titles = [option.title for option in self.by_spot.get(spot, ())]
        return "; ".join([*titles[:1], *map(lowered, titles[1:])])

    def table(self) -> Table:
        words, trade = self.words, self.trade
        table: Table = [
            ["plan", "option", words.worse, f"{words.names[AVOIDED]} {words.done}", "what changes"]
        ]
        for spot in self.by_spot:
            title = self.roles(spot) + f" ({lowered(words.name(spot))})" * bool(spot.along)
            amounts = np.abs(trade.at(spot) - trade.points[0]).tolist()
            cells = [words.difference(axis, amounts[axis]) for axis in (PAID, AVOIDED)]
            table.append([trade.numbers[self.shown(spot)], title, *cells, self.changes(spot)])
        return table

    @cached_property
    def slider_prices(self) -> list[float]:
        """Round ones, from 0 to past where the last plan wins, and the opening price."""
        if not (steps := self.trade.steps):
            return []
        top = 1.5 * max(steps[-1].price, self.price)
        bottom = max(min(steps[0].price, self.price or math.inf) / 3, top / 10**_MOST_DECADES)
        prices = _round_prices(bottom, 10 * top)
        last = next(price for price in prices if price >= top)
        return sorted({0.0, self.price, *(price for price in prices if price <= last)})

    def _example_price(self) -> float:
        trade = self.trade
        if not trade.steps:
            return 0.0
        is_plain = trade.is_paid_in_money and trade.objectives[PAID].unit in ("", *CURRENCIES)
        if is_plain and trade.is_about_carbon and trade.lot.words.startswith("tonne"):
            return _EXAMPLE_A_TONNE
        average = trade.step(0, trade.steps[-1].end).price
        return _round_prices(average, 10 * average)[0]


def _round_prices(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    prices = (float(f"{digits}e{power}") for power in powers for digits in _ROUND_PRICES)
    return [price for price in prices if low <= price <= high]
