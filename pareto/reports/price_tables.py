"""A report's tables of prices. Each comes with the number of rows that it would have in all."""

import numpy as np

from pareto.analysis.tradeoff import AVOIDED, TradeOff
from pareto.files.tables.writing import Table
from pareto.fronts.wording import between, figure
from pareto.reports.figures import spread_out
from pareto.reports.words import Words

_MOST_ROWS = 12


def listed_places(words: Words) -> set[int]:
    return {*_some(_corners(words)), *_some(_capped(words.trade))}


def price_table(words: Words) -> tuple[Table, int]:
    trade, stretches, corners = words.trade, words.ranges.stretches, _corners(words)
    if words.doubt:
        header = ["price of the step to it", f"{words.names[AVOIDED]} {words.done} by it"]
        cells = {0: ["", ""]} | {
            step.end: [between(*price), words.difference(AVOIDED, step.lots * trade.lot.size)]
            for step, price in stretches
        }
    else:
        header = ["from", "up to"]
        prices = ["0", *(figure(step.price, 4) for step, _ in stretches), "any"]
        cells = {place: prices[k : k + 2] for k, place in enumerate(corners)}
    rows = [[trade.numbers[k], *cells[k], *_levels(words, k)] for k in _some(corners)]
    return [["plan", *header, words.title(0), words.title(1)], *rows], len(corners)


def cap_table(words: Words) -> tuple[Table, int]:
    trade, places = words.trade, _capped(words.trade)
    rows = [
        [trade.numbers[k], *_levels(words, k), figure(trade.step(0, k).price, 4)]
        for k in _some(places)
    ]
    return [["plan", words.title(0), words.title(1), "average price"], *rows], len(places)


def _corners(words: Words) -> list[int]:
    return [0, *(step.end for step, _ in words.ranges.stretches)] if words.trade.steps else []


def _capped(trade: TradeOff) -> list[int]:
    """Only proven plans, as the price of any other against the cheapest is no fact."""
    proven = trade.front["proven"].values.astype(bool)
    return [k for k in np.flatnonzero(trade.needs_cap & proven).tolist() if k and proven[0]]


def _some(places: list[int]) -> list[int]:
    return [places[k] for k in spread_out(len(places), _MOST_ROWS)]


def _levels(words: Words, place: int) -> list[str]:
    return [words.number(axis, words.trade.values[place, axis]) for axis in range(2)]
