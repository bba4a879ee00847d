"""Whether a report's headline ranges agree from seed to seed, and hold what other runs find."""

import logging
import math
import re

import click
import numpy as np
import xarray as xr

import pareto
from benchmarks.data import DAY
from benchmarks.table import header, row
from pareto.analysis.doubt import doubt_of
from pareto.analysis.outline import Outline
from pareto.analysis.ranges import BUDGETS
from pareto.analysis.tradeoff import TradeOff
from pareto.fronts.dominance import hull_corners
from pareto.reports.findings import first_price
from pareto.reports.words import Words

_TITLES = [*(f"cut for {share:.0%} more, %" for share in BUDGETS), "first price a tonne"]


def _printed(words: Words) -> np.ndarray:
    """[figure, end], as a reader sees them."""
    texts = [*(words.cut(cut.avoided) for cut in words.ranges.cuts), first_price(words).answer]
    numbers = (re.findall(r"\b\d[\d.]*", text.replace(",", "")) for text in texts)
    return np.array([(each[0], each[-1]) for each in numbers], float)


def _by_the_best(words: Words, best: Outline) -> np.ndarray:
    """The same figures from the best plans of all runs, counted from the report's own plans."""
    (cost, co2), half = words.trade.points[0], words.ranges.reach.low / 2
    cuts = 100 * (1 - best.height(cost * (1 + np.array(BUDGETS))) / co2)
    hull = best.points[hull_corners(best.points, np.full(2, 1e-9))][::-1]
    before, after = np.interp([co2, co2 - half], hull[:, 1], hull[:, 0])
    return np.append(cuts, (after - before) / half * words.trade.lot.size)


def tabulate(title: str, runs: list[xr.Dataset], beside: list[xr.Dataset], best: Outline) -> None:
    print(f"\n{title}\n")
    header("seed", "margin", *_TITLES)
    ranges, held = [], []
    for run in runs:
        trade = TradeOff.of(run)
        words = Words(trade, doubt := doubt_of(trade, beside))
        ranges.append(printed := _printed(words))
        later = _by_the_best(words, best)
        held.append((printed[:, 0] - 1e-6 <= later) & (later <= printed[:, 1] + 1e-6))
        margin = f"{doubt.share:.2%}" if doubt else ""
        row(run.attrs["seed"], margin, *(f"{low:,g} to {high:,g}" for low, high in printed))
    lows, highs = np.max(ranges, axis=0)[:, 0], np.min(ranges, axis=0)[:, 1]
    shared = (f"{a:,g} to {b:,g}" if a <= b else "NONE" for a, b in zip(lows, highs, strict=True))
    row("in all ranges", "", *shared)
    row("hold the best known", "", *(f"{n} of {len(runs)}" for n in np.sum(held, axis=0)))


@click.command()
@click.option("--seconds", default=60.0, help="The time limit of each run.")
@click.option("--seeds", default=5, help="How many.")
def headlines(seconds: float, seeds: int) -> None:
    """The headline ranges of a delivery day's report, for each of several seeds."""
    logging.disable(logging.WARNING)
    runs = [pareto.evolve(**DAY, seed=seed, time_limit=seconds) for seed in range(1, seeds + 1)]
    swept = pareto.sweep(**DAY, time_limit=seconds)
    best = Outline.of_points(np.vstack([front["value"].values for front in (*runs, swept)]))
    tabulate("Each run alone:", runs, [], best)
    if swept.attrs["within"] < math.inf:
        tabulate("Each run with the bound of a sweep:", runs, [swept], best)
    else:
        print("\nA sweep gave no bound in that time.")
