"""A trade-off's objectives and figures as a reader would say them."""

import numpy as np

from pareto.analysis.doubt import Doubt
from pareto.analysis.ranges import Range, Ranges
from pareto.analysis.tradeoff import AVOIDED, PAID, Spot, TradeOff
from pareto.fronts.wording import between, figure


class Words:
    def __init__(self, trade: TradeOff, doubt: Doubt | None) -> None:
        self.trade, self.objectives = trade, trade.objectives
        self.doubt, self.ranges = doubt, Ranges(trade, doubt)
        self.names = ["CO2" if o.name.lower() == "co2" else o.name for o in self.objectives]
        self.names[AVOIDED] = trade.lot.name or self.names[AVOIDED]
        paid, target = self.objectives
        self.verb = "avoid" if target.sign > 0 else "gain"
        self.done = "avoided" if target.sign > 0 else "gained"
        self.worse = f"{'more' if paid.sign > 0 else 'less'} {self.names[PAID]}"
        self.better = f"{'less' if target.sign > 0 else 'more'} {self.names[AVOIDED]}"
        self.price = "carbon price" if trade.is_about_carbon else "price"
        self.rate = f"{paid.unit or self.names[PAID]} per {trade.lot.words}"
        self.ends = [
            f"{'least' if objective.sign > 0 else 'most'} {name}"
            for objective, name in zip(self.objectives, self.names, strict=True)
        ]
        self.found = " found" * bool(doubt)
        self.baseline = f"the plan{self.found} with the {self.ends[PAID]}"
        # Enough digits that the two ends differ visibly.
        sizes, extent = np.abs(trade.points).max(axis=0, initial=0), np.zeros(2)
        if len(trade.points):
            extent = np.ptp(trade.points, axis=0)
        ratios = np.where(extent > 0, sizes / np.where(extent > 0, extent, 1), 10)
        self._digits = np.clip(3 + np.ceil(np.log10(ratios)), 4, 12).astype(int).tolist()

    def title(self, axis: int) -> str:
        return self._with_unit(self.names[axis], axis)

    @property
    def progress_title(self) -> str:
        return self._with_unit(f"{self.names[AVOIDED]} {self.done}", AVOIDED)

    def _with_unit(self, text: str, axis: int) -> str:
        unit = self.objectives[axis].unit
        return text + f" ({unit})" * bool(unit)

    def number(self, axis: int, value: float) -> str:
        return figure(value, self._digits[axis])

    def level(self, axis: int, value: float) -> str:
        return f"{self.number(axis, value)} {self.objectives[axis].unit}".strip()

    def change(self, axis: int, amount: float | str) -> str:
        """An amount of an objective, such as "12 EUR" or "30 kg of CO2"."""
        unit, name = self.objectives[axis].unit, self.names[axis]
        text = amount if isinstance(amount, str) else figure(amount)
        if unit and (name == "distance" or (axis == PAID and self.trade.is_paid_in_money)):
            return f"{text} {unit}"
        return f"{text} {unit} of {name}" if unit else f"{text} in {name}"

    def difference(self, axis: int, amount: float) -> str:
        """From the cheapest plan: the amount, and its share where that means something."""
        base = self._base(axis)
        text = f"{figure(amount)} {self.objectives[axis].unit}".strip()
        return text + bracketed(amount, base if amount else 0)

    def cut(self, avoided: Range) -> str:
        """Such as "9% to 12% less CO2"."""
        if base := self._base(AVOIDED):
            low, high = (100 * end / base for end in avoided)
            share = between(low, high, "%", _share_digits(high), finest=float(5 <= low < 99))
            return f"{share} {self.better}"
        amount = f"{between(*avoided)} {self.objectives[AVOIDED].unit}".strip()
        return f"{amount} {self.better}"

    def _base(self, axis: int) -> float:
        if axis == PAID:
            return 0.0 if self.ranges.starts_from_nothing else abs(self.trade.values[0, PAID])
        first, last = self.trade.values[[0, -1], AVOIDED]
        return float(first) if first > 1e-9 * abs(last) else 0.0

    def prices(self, price: Range) -> str:
        return self.change(PAID, between(*price))

    def plan(self, place: int) -> str:
        return self.state(*self.trade.values[place])

    def state(self, paid: float, left: float) -> str:
        return f"{self.names[0]} {self.level(0, paid)}, {self.names[1]} {self.level(1, left)}"

    def name(self, spot: Spot) -> str:
        here, *after = self.trade.numbers[spot.place : spot.place + 2]
        return f"A mix of plans {here} and {after[0]}" if spot.along else f"Plan {here}"

    def deal(self, spot: Spot) -> str:
        """What a plan pays and gets, against the cheapest."""
        extra, avoided = np.abs(self.trade.at(spot) - self.trade.points[0])
        return (
            f"{self.verb}s {self.difference(AVOIDED, avoided)} "
            f"for {self.difference(PAID, extra)} {self.worse}"
        )


def lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def bracketed(part: float, whole: float) -> str:
    share = 100 * part / abs(whole) if whole else 0
    return f" ({figure(share, _share_digits(share))}%)" * bool(whole)


def _share_digits(percent: float) -> int:
    """Nearly all is not to be rounded to all."""
    return 4 if 99.5 <= percent < 100 else 2
