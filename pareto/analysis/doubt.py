"""How far beyond an unproven front the true one may lie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np
import xarray as xr

from pareto.analysis.outline import Outline, bound_of
from pareto.analysis.seeds import halfway, runs_of
from pareto.analysis.tradeoff import TradeOff
from pareto.arrays import Floats
from pareto.fronts.bounds import stepped, within_of

# Runs can agree and all be wrong, so this share, divided by their number, is always allowed for.
ALLOWANCE = 0.005


@dataclass(frozen=True)
class Doubt:
    edge: Outline  # the best that the true front can be, on the trade-off's axes
    share: float  # its greatest distance from the plans, measured as `within` is
    basis: Literal["bound", "seeds", "allowance"]  # only a bound is a proof
    runs: int = 0
    relaxed: str = ""  # the rules that the bound leaves out


def doubt_of(trade: TradeOff, others: Sequence[xr.Dataset] = ()) -> Doubt | None:
    """None if the front is exact or empty. Other fronts of the same input add what they know."""
    front = trade.front
    is_complete, within = front.attrs["status"] == "complete", front.attrs.get("within", 0.0)
    if not len(trade.points) or (is_complete and not within):
        return None
    if is_complete:
        return Doubt(_moved(trade, within), within, "bound")
    digest = front.attrs.get("input_hash")
    alike = [each for each in others if digest and each.attrs.get("input_hash") == digest]
    fronts = [front, *alike]
    if bounds := [doubt for each in fronts if (doubt := _from_bound(trade, each))]:
        return min(bounds, key=lambda doubt: doubt.share)
    return _from_runs(trade, fronts)


def scale_of(trade: TradeOff) -> Floats:
    """What `within` is a share of."""
    return np.asarray(np.abs(trade.points).max(axis=0))


def _from_bound(trade: TradeOff, front: xr.Dataset) -> Doubt | None:
    bound = bound_of(front)
    if bound is None or not len(bound.points):
        return None
    edge, found = trade.oriented(bound), trade.outline
    share = front.attrs.get("within", math.inf) if front is trade.front else math.inf
    if share == math.inf:
        line = stepped(edge.points, edge.joins[:-1], inward=False)
        noise = trade.front["tolerance"].values[list(trade.columns)]
        share = within_of(line, found.points, found.joins[:-1], scale_of(trade), noise)
    relaxed = str(front.attrs.get("relaxed", ""))
    return Doubt(edge, float(share), "bound", relaxed=relaxed) if share < math.inf else None


def _from_runs(trade: TradeOff, fronts: Sequence[xr.Dataset]) -> Doubt:
    """The true front is taken to beat the best of all runs as far as that beats a typical run."""
    runs: dict[object, Outline] = {}
    for front in fronts:
        if front.attrs["status"] == "heuristic":
            seeds = np.atleast_1d(front["seed"].values) if "seed" in front.coords else [None]
            for seed, run in zip(seeds, runs_of(front), strict=False):
                if len(run.points):  # the same seed twice is no second opinion
                    runs.setdefault((front.attrs.get("method"), seed), trade.oriented(run))
    if len(runs) < 2:  # a run that was still improving may gain as much again
        earlier = halfway(trade.front)
        gain = _gain(trade, trade.oriented(earlier)) if earlier else 0.0
        share = max(gain, ALLOWANCE)
        return Doubt(_moved(trade, share), share, "allowance", len(runs))
    best = Outline.of_points(np.vstack([each.points for each in (trade.outline, *runs.values())]))
    typical = float(np.median([_behind(trade, run, best) for run in runs.values()]))
    share = max(typical, _behind(trade, trade.outline, best), ALLOWANCE / len(runs))
    return Doubt(_moved(trade, share), share, "seeds", len(runs))


def _behind(trade: TradeOff, worse: Outline, better: Outline) -> float:
    return float(moocore.epsilon_additive(_scaled(trade, worse), ref=_scaled(trade, better)))


def _gain(trade: TradeOff, earlier: Outline) -> float:
    """The most that any weighted sum has fallen. Plans that merely fill a gap do not count."""
    weights = np.linspace([0, 1], [1, 0], 101).T
    before, now = (
        (_scaled(trade, each) @ weights).min(axis=0) for each in (earlier, trade.outline)
    )
    return float((before - now).max())


def _scaled(trade: TradeOff, outline: Outline) -> Floats:
    return np.asarray(outline.points / np.where(scale_of(trade) > 0, scale_of(trade), 1))


def _moved(trade: TradeOff, share: float) -> Outline:
    return Outline(trade.outline.points - share * scale_of(trade), trade.outline.joins)
