"""The chart of how evolved fronts gained their hypervolume."""

import altair as alt
import numpy as np

from pareto.analysis.comparison import Standings
from pareto.analysis.seeds import progress
from pareto.presentation.charts.layers import chart_of, colours


def convergence_layers(standings: Standings) -> list[alt.Chart]:
    """The share of the best hypervolume over time: the median and the range over seeds."""
    best, curves = standings.volumes[standings.best], {}
    for name, front in standings.lineup.fronts.items():
        if "found_value" in front and best:
            times, volumes = progress(front, standings.yardstick.reference)
            if len(times):
                curves[name] = times, np.quantile(volumes / best, [0, 0.5, 1], axis=0)
    if not curves:
        return []
    # The first moments would squeeze all later progress into a few pixels, so they may be cut off.
    floor = min(min(mid[len(mid) // 20], low[-1]) for _, (low, mid, _) in curves.values())
    top = max(1.0, *(shares.max() for _, shares in curves.values()))
    room = max(0.06 * (1 - floor), 0.0005)
    scale = alt.Scale(domain=[max(0.0, floor - room), top + room], nice=False)
    x = alt.X("seconds:Q", title="seconds", axis=alt.Axis(tickCount=7))
    axis = alt.Axis(format=".2~%", tickCount=5)
    title, tints, layers = "share of the best hypervolume", colours(standings.lineup), []
    for name, (times, (low, median, high)) in curves.items():
        curve = chart_of(seconds=times, low=low, median=median, high=high)
        band = curve.mark_area(color=tints[name], opacity=0.18, interpolate="step-after", clip=True)
        line = curve.mark_line(color=tints[name], interpolate="step-after", clip=True)
        layers += [
            band.encode(x=x, y=alt.Y("low:Q", title=title, scale=scale, axis=axis), y2="high:Q"),
            line.encode(x=x, y=alt.Y("median:Q", title=title, scale=scale, axis=axis)),
        ]
    return layers
