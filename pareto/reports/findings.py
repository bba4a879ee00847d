"""The answers at the top of a report, in plain sentences that hold for any front."""

import numpy as np

from pareto.analysis.tradeoff import AVOIDED, PAID, TradeOff
from pareto.fronts.views import Finding, Today
from pareto.fronts.wording import figure, quality
from pareto.runtime.clock import WITHIN_REACHED


class Words:
    """The trade-off's objectives as a reader would say them."""

    def __init__(self, trade: TradeOff) -> None:
        self.trade, self.objectives = trade, trade.objectives
        self.names = ["CO2" if o.name.lower() == "co2" else o.name for o in self.objectives]
        self.names[AVOIDED] = trade.lot.name or self.names[AVOIDED]
        paid, target = self.objectives
        self.verb = "avoid" if target.sign > 0 else "gain"
        self.done = "avoided" if target.sign > 0 else "gained"
        self.price = "carbon price" if trade.is_about_carbon else "price"
        self.rate = f"{paid.unit or self.names[PAID]} per {trade.lot.words}"
        self.ends = [
            f"{'least' if objective.sign > 0 else 'most'} {name}"
            for objective, name in zip(self.objectives, self.names, strict=True)
        ]
        # Enough digits that the two ends differ visibly.
        sizes, extent = np.abs(trade.points).max(axis=0, initial=0), np.zeros(2)
        if len(trade.points):
            extent = np.ptp(trade.points, axis=0)
        ratios = np.where(extent > 0, sizes / np.where(extent > 0, extent, 1), 10)
        self._digits = np.clip(3 + np.ceil(np.log10(ratios)), 4, 12).astype(int).tolist()

    def title(self, axis: int) -> str:
        unit = self.objectives[axis].unit
        return self.names[axis] + f" ({unit})" * bool(unit)

    def number(self, axis: int, value: float) -> str:
        return figure(value, self._digits[axis])

    def level(self, axis: int, value: float) -> str:
        return f"{self.number(axis, value)} {self.objectives[axis].unit}".strip()

    def change(self, axis: int, amount: float) -> str:
        """An amount of an objective, such as "12 EUR" or "30 kg of CO2"."""
        unit, name = self.objectives[axis].unit, self.names[axis]
        if unit and (name == "distance" or (axis == PAID and self.trade.is_paid_in_money)):
            return f"{figure(amount)} {unit}"
        return f"{figure(amount)} {unit} of {name}" if unit else f"{figure(amount)} in {name}"

    def plan(self, place: int) -> str:
        first, second = self.trade.values[place]
        return f"{self.names[0]} {self.level(0, first)}, {self.names[1]} {self.level(1, second)}"


def _share(part: float, whole: float) -> str:
    return f"{figure(100 * part / abs(whole), 2)}%" if whole else ""


def _bracketed(part: float, whole: float) -> str:
    return f" ({_share(part, whole)})" if whole else ""


def findings(words: Words) -> list[Finding]:
    trade, is_whole = words.trade, words.trade.front.attrs["status"] == "complete"
    if not len(trade.points):
        return [Finding("Which plan should we take?", "None yet", "No plan was found in the time.")]
    if not trade.steps:
        reason = (
            "is the best on both counts, so there is nothing to trade"
            if is_whole
            else "is the only one known that no other beats. A trade-off may still exist"
        )
        detail = f"This plan {reason}: {words.plan(0)}."
        return [Finding("Which plan should we take?", f"Plan {trade.numbers[0]}", detail)]
    return [_price(words), _reach(words), _advice(words)]


def _price(words: Words) -> Finding:
    trade = words.trade
    first, last, whole = trade.steps[0], trade.steps[-1], trade.step(0, trade.steps[-1].end)
    question = f"What does each {trade.lot.words} cost to {words.verb}?"
    if len(trade.steps) == 1:
        answer = words.change(PAID, whole.price)
        return Finding(question, answer, "That is the average when going all the way.")
    detail = (
        f"The price rises step by step to {words.change(PAID, last.price)}. "
        f"Going all the way costs {figure(whole.price)} on average."
    )
    return Finding(question, f"From {words.change(PAID, first.price)}", detail)


def _reach(words: Words) -> Finding:
    trade, last = words.trade, words.trade.steps[-1].end
    (paid, before), (_, after) = trade.values[[0, last]]
    extra, avoided = np.abs(trade.points[last] - trade.points[0])
    way = "less" if words.verb == "avoid" else "more"
    answer = f"{_share(avoided, before)} {way} {words.names[AVOIDED]}"
    detail = (
        f"From {words.level(AVOIDED, before)} in the plan with the {words.ends[PAID]} to "
        f"{words.level(AVOIDED, after)}. That costs {words.change(PAID, extra)}"
        f"{_bracketed(extra, paid)}."
    )
    if not _has_ends(trade):
        detail += " It may be possible to go further."
    return Finding(
        "How far can we go?", answer if before > 0 else words.change(AVOIDED, avoided), detail
    )


def _has_ends(trade: TradeOff) -> bool:
    return bool(trade.front["payoff"].notnull().all())


def _advice(words: Words) -> Finding:
    trade, question = words.trade, "Which plan should we take?"
    if trade.knee is None:
        [step] = trade.steps
        cheap, clean = trade.numbers[step.start], trade.numbers[step.end]
        detail = (
            f"No plan in between is a better bargain. Take plan {clean} if each {trade.lot.words} "
            f"is worth more than {words.change(PAID, step.price)} to you, "
            f"and otherwise plan {cheap}."
        )
        return Finding(question, f"Plan {cheap} or plan {clean}", detail)
    paid, left = trade.scaled[trade.knee]
    low, high = (step.price for step in trade.steps if trade.knee in (step.start, step.end))
    detail = (
        f"It gets {_share(1 - left, 1)} of the way for {_share(paid, 1)} of the cost of going all "
        f"the way. It is the best plan at {_span(low, high)} {words.rate}."
    )
    return Finding(question, f"Plan {trade.numbers[trade.knee]}, the knee", detail)


def _span(low: float, high: float) -> str:
    digits = next((d for d in range(3, 9) if figure(low, d) != figure(high, d)), 3)
    return f"{figure(low, digits)} to {figure(high, digits)}"


def certainty(trade: TradeOff) -> str:
    """How the plans were found, and how far they can be trusted."""
    attrs, count = trade.front.attrs, int(trade.attained.sum())
    plans = f"{count:,} plan{'s' * (count != 1)}" + " and lines between them" * bool(
        trade.joins.any()
    )
    among = "Better ones may exist, and all figures are among those found."
    if attrs["status"] == "complete":
        is_coarse = (
            trade.front["tolerance"].values > 1e-4 * np.ptp(trade.front["value"].values, axis=0)
        ).any()
        nearly = ", up to the tolerance stated below" * bool(is_coarse and count > 1)
        return f"Solved exactly: {plans}, with a proof that no other plan is better{nearly}."
    if attrs.get("stopped") == WITHIN_REACHED:
        return f"Solved as closely as was asked: {plans}.{quality(trade.front)}"
    how = {
        "heuristic": f"Found by evolution: {plans}. {among}",
        "partial": f"Stopped early ({attrs['stopped']}): {plans} so far. {among}",
        "sampled": f"Solved exactly for a sample: {plans}. Others may lie between them. {among}",
        "supported": f"Solved exactly for prices: {plans}. Those that need a cap were not sought.",
    }[attrs["status"]]
    return how + quality(trade.front)


def savings(words: Words, today: Today) -> Finding:
    """What the front offers over today's plan, at no loss on the other objective."""
    trade, question = words.trade, "What could we save at no extra cost?"
    given = [today.values[column] for column in trade.columns]
    ours = np.array(given) * [objective.sign for objective in words.objectives]
    state = ", ".join(f"{words.names[k]} {words.level(k, given[k])}" for k in range(2))
    detail, answers = f"Today: {state}.", []
    for held, freed in ((PAID, AVOIDED), (AVOIDED, PAID)):
        spot = trade.under_cap(held, ours[held] + 1e-9 * abs(ours[held]))
        if spot and (saved := ours[freed] - trade.at(spot)[freed]) > 1e-7 * abs(ours[freed]):
            answers.append(words.change(freed, saved) + _bracketed(saved, ours[freed]))
            plan = f"{'A plan next to plan' if spot.along else 'Plan'} {trade.numbers[spot.place]}"
            detail += f" {plan} is better by {answers[-1]}, and no worse in {words.names[held]}."
    if not answers:
        detail += " No plan here is better on one count without being worse on the other."
    if today.broken:
        count = len(today.broken)
        detail += f" But today's plan breaks {count} rule{'s' * (count > 1)}: "
        detail += " ".join(today.broken[:3])
    return Finding(question, answers[0] if answers else "Nothing", detail)
