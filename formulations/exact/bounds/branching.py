"""Choosing how to split a search whose solution drives some legs in part."""

import math
from collections.abc import Sequence

import numpy as np

from formulations.exact.bounds.master import Master
from formulations.exact.bounds.rows import Branch
from formulations.exact.bounds.separation import flows
from pareto.arrays import Flags, Floats

_TRIED, _WHOLE = 12, 1e-4


def branches_on_count(master: Master) -> Sequence[Branch]:
    """Fewer routes or more, if their number is far from whole."""
    driven = flows(*master.support(), master.rows.stops)
    return _branches(_departures(driven), driven, 0.05)


def best_branches(master: Master) -> Sequence[Branch]:
    """Of the number of routes and the most split roads, the one that raises the master most."""
    driven, value = flows(*master.support(), master.rows.stops), master.value
    candidates = _split_legs(driven + driven.T, True) or _split_legs(driven, False)
    pairs = [_branches(legs, driven, _WHOLE) for legs in (_departures(driven), *candidates)]
    return max(
        filter(None, pairs),
        key=lambda pair: math.prod(_rise(master, branch, value) for branch in pair),
        default=(),
    )


def _departures(driven: Floats) -> Flags:
    legs = np.zeros(driven.shape, bool)
    legs[0, 1:] = True
    return legs


def _branches(legs: Flags, driven: Floats, least_part: float) -> Sequence[Branch]:
    whole, part = divmod(float(driven[legs].sum()), 1)
    if not least_part < part < 1 - least_part:
        return ()
    return Branch(legs, -math.inf, whole), Branch(legs, whole + 1, math.inf)


def _split_legs(driven: Floats, both_ways: bool) -> list[Flags]:
    doubt = np.minimum(driven % 1, 1 - driven % 1)
    doubt = np.triu(doubt) if both_ways else doubt
    found = []
    for place in np.argsort(-doubt.ravel(), kind="stable")[: min(_TRIED, (doubt > _WHOLE).sum())]:
        legs = np.zeros(driven.shape, bool)
        legs.flat[place] = True
        found.append(legs | legs.T if both_ways else legs)
    return found


def _rise(master: Master, branch: Branch, value: float) -> float:
    master.add_cuts([branch])
    master.solve()
    master.drop_cuts(np.arange(len(master.rows.cuts)) == len(master.rows.cuts) - 1)
    return float(np.clip(master.value - value, 1e-6, 0.02))
