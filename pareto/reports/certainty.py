"""What a report says about how far its plans and figures can be trusted."""

import numpy as np

from pareto.analysis.doubt import scale_of
from pareto.analysis.tradeoff import AVOIDED, PAID
from pareto.fronts.wording import at_most, unbeaten
from pareto.reports.words import Words
from pareto.runtime.clock import WITHIN_REACHED


def certainty(words: Words) -> str:
    """How the plans were found, and how much better others could be."""
    trade, doubt = words.trade, words.doubt
    attrs, count = trade.front.attrs, int(trade.attained.sum())
    plans = f"{count:,} plan{'s' * (count != 1)}"
    plans += " and lines between them" * bool(trade.joins.any())
    if attrs["status"] == "complete":
        extent = np.ptp(trade.front["value"].values, axis=0)
        is_coarse = (trade.front["tolerance"].values > 1e-4 * extent).any() and count > 1
        nearly = ", up to the tolerance stated below" * bool(is_coarse)
        how = f"Solved exactly: {plans}, with a proof that no other plan is better{nearly}."
    elif attrs.get("stopped") == WITHIN_REACHED:
        how = f"Solved as closely as was asked: {plans}."
    else:
        how = {
            "heuristic": f"Found by evolution: {plans}.",
            "partial": f"Stopped early ({attrs['stopped']}): {plans} so far.",
            "sampled": f"Solved exactly for a sample: {plans}. Others may lie between them.",
            "supported": f"Solved exactly for prices: {plans}. Those that need a cap were "
            "not sought.",
        }[attrs["status"]]
    if not doubt:
        return how
    if doubt.basis != "bound":
        return f"{how} Nothing is proven: better plans may exist."
    relaxed = f" The proof relaxes some rules ({doubt.relaxed}), so the true margin may be less."
    return f"{how} {unbeaten(doubt.share)}{relaxed * bool(doubt.relaxed)}"


def range_basis(words: Words) -> str:
    """Where the ranges come from."""
    if not (doubt := words.doubt) or doubt.share <= 0:
        return ""
    share, amounts = at_most(100 * doubt.share), doubt.share * scale_of(words.trade)
    paid, avoided = (
        words.change(axis, at_most(amounts[axis]) if amounts[axis] else 0)
        for axis in (PAID, AVOIDED)
    )
    margin = f"{paid} and {avoided}"
    return {
        "bound": f"The ranges are proven. For any plan not found, one here is worse by at most "
        f"{margin}.",
        "seeds": f"The ranges are estimates, from how far {doubt.runs} independent runs agree. "
        f"They allow for plans that are {share}% better, which is {margin}.",
        "allowance": "One run cannot show how far off it is, so the ranges may be too narrow. They "
        f"assume plans that are at most {share}% better, which is {margin}.",
    }[doubt.basis]
