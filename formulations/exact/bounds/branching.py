"""Choosing how to split a search whose solution drives some legs in part."""

import math

import numpy as np

from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Branch
from formulations.exact.bounds.separation import flows
from pareto.arrays import Flags

_TRIED = 12


def best_branches(master: Master) -> tuple[Branch, Branch] | None:
    """Of the number of routes and the most split roads, the one that raises the master most."""
    stops = master.rows.stops
    driven = flows(*master.support(), stops)
    departures = np.zeros((stops, stops), bool)
    departures[0, 1:] = True
    candidates = [departures, *_split_legs(driven + driven.T, True)]
    if len(candidates) == 1:
        candidates += _split_legs(driven, False)
    best, best_score, value = None, -1.0, master.value
    for legs in candidates:
        if 1e-4 < (times := driven[legs].sum()) % 1 < 1 - 1e-4:
            pair = Branch(legs, -math.inf, times // 1), Branch(legs, times // 1 + 1, math.inf)
            score = math.prod(_rise(master, branch, value) for branch in pair)
            best, best_score = (pair, score) if score > best_score else (best, best_score)
    return best


def _split_legs(driven: np.ndarray, both_ways: bool) -> list[Flags]:
    doubt = np.minimum(driven % 1, 1 - driven % 1)
    doubt = np.triu(doubt) if both_ways else doubt
    found = []
    for place in np.argsort(-doubt.ravel(), kind="stable")[: min(_TRIED, (doubt > 1e-4).sum())]:
        legs = np.zeros(driven.shape, bool)
        legs.flat[place] = True
        found.append(legs | legs.T if both_ways else legs)
    return found


def _rise(master: Master, branch: Branch, value: float) -> float:
    master.add_cuts([branch])
    master.solve()
    master.drop_cuts(np.arange(len(master.rows.cuts)) == len(master.rows.cuts) - 1)
    return float(np.clip(master.value - value, 1e-6 * value, 0.02 * value))
