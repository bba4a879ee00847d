"""The answers at the top of a report, in plain sentences that hold for any front."""

import numpy as np

from pareto.analysis.ranges import Cut, Range
from pareto.analysis.tradeoff import AVOIDED, PAID, Spot
from pareto.fronts.views import Finding, Today
from pareto.fronts.wording import at_most, between, figure
from pareto.reports.options import Options
from pareto.reports.words import Words, bracketed


def lead(options: Options) -> list[Finding]:
    """What each budget buys, or else why there is nothing to choose."""
    words, trade, question = options.words, options.trade, "Which plan should we take?"
    if not len(trade.points):
        return [Finding(question, "None yet", "No plan was found in the time.")]
    if not trade.steps:
        reason = (
            "is the best on both counts, so there is nothing to trade"
            if trade.front.attrs["status"] == "complete"
            else "is the only one known that no other beats. A trade-off may still exist"
        )
        if picked := trade.front.attrs.get("picked"):
            reason = f"was picked from a front, as {picked}"
        return [Finding(question, words.name(Spot(0)), f"This plan {reason}: {words.plan(0)}.")]
    cuts = words.ranges.cuts
    return [_bought(options, *pair) for pair in zip(cuts, [None, *cuts], strict=False)]


def _bought(options: Options, cut: Cut, smaller: Cut | None) -> Finding:
    words, trade = options.words, options.trade
    answer = words.cut(cut.avoided)
    if not cut.avoided.low:
        answer = answer if cut.avoided.high else "No change"
        nearest = Spot(int(np.flatnonzero(trade.attained[1:])[0]) + 1)
        detail = f"No plan{words.found} does better within this budget."
        detail += f" The next one {words.deal(nearest)}." * (smaller is None)
    elif smaller and smaller.spot == cut.spot:
        detail = f"{words.name(cut.spot)} is still the best{words.found}."
    else:
        detail = f"{words.name(cut.spot)} {words.deal(cut.spot)}. {options.changes(cut.spot)}"
    return Finding(options.budget(cut), answer, detail)


def at_price(options: Options, price: float) -> Finding:
    words, trade = options.words, options.trade
    spot = Spot(trade.at_price(price))
    if spot.place:
        avoided = trade.points[0, AVOIDED] - trade.points[spot.place, AVOIDED]
        answer = words.cut(Range(avoided, avoided))
        detail = f"It {words.deal(spot)}. {options.changes(spot)}"
    else:
        answer = f"the {words.ends[PAID]}"
        detail = f"No other plan{words.found} pays for itself at this price."
    if words.doubt and (regret := words.ranges.regret(price)) > 1e-6 * abs(trade.points[0, PAID]):
        verb = (
            "could be better by at most"
            if words.doubt.basis == "bound"
            else "might be better by some"
        )
        detail += f" A plan not found {verb} {words.change(PAID, at_most(regret))}."
    question = f"The best plan{words.found} at {figure(price, 6)} {words.rate}"
    return Finding(question, f"{words.name(spot)}: {answer}", detail)


def first_price(words: Words) -> Finding:
    trade, ranges = words.trade, words.ranges
    question, whole = (
        f"What does each {trade.lot.words} cost to {words.verb}?",
        ranges.average_price(1),
    )
    if words.doubt:  # where the first step ends is chance, so another run would price another one
        half = words.difference(AVOIDED, ranges.reach.low / 2)
        detail = (
            f"That is the average for the first {half}, which is half of the way. "
            f"Going all the way costs {words.prices(whole)} on average."
        )
        return Finding(question, f"{words.prices(ranges.average_price(0.5))} at first", detail)
    bargain, last = ranges.bargain, trade.steps[-1]
    if bargain.end == last.end:
        return Finding(question, words.prices(whole), "That is the average when going all the way.")
    detail = (
        f"That is the average up to plan {trade.numbers[bargain.end]}, which "
        f"{words.deal(Spot(bargain.end))}. The price rises step by step to "
        f"{words.change(PAID, last.price)}. Going all the way costs {between(*whole)} on average."
    )
    return Finding(question, f"{words.change(PAID, bargain.price)} at first", detail)


def reach(words: Words) -> str:
    """A sentence on how far any budget goes."""
    return f"At any {words.names[PAID]}, the limit is {words.cut(words.ranges.reach)}."


def savings(words: Words, today: Today) -> Finding:
    """What the front offers over today's plan, at no loss on the other objective."""
    trade, question = words.trade, "What could we save at no extra cost?"
    given = [today.values[column] for column in trade.columns]
    ours = np.array(given) * [objective.sign for objective in words.objectives]
    detail, answers = f"Today: {words.state(*given)}.", []
    for held, freed in ((PAID, AVOIDED), (AVOIDED, PAID)):
        spot = trade.under_cap(held, ours[held] + 1e-9 * abs(ours[held]))
        if spot and (saved := ours[freed] - trade.at(spot)[freed]) > 1e-7 * abs(ours[freed]):
            answers.append(words.change(freed, saved) + bracketed(saved, ours[freed]))
            plan = f"{'A plan next to plan' if spot.along else 'Plan'} {trade.numbers[spot.place]}"
            detail += f" {plan} is better by {answers[-1]}, and no worse in {words.names[held]}."
    if not answers:
        detail += " No plan here is better on one count without being worse on the other."
    if today.broken:
        count = len(today.broken)
        detail += f" But today's plan breaks {count} rule{'s' * (count > 1)}: "
        detail += " ".join(today.broken[:3])
    return Finding(question, answers[0] if answers else "Nothing", detail)
