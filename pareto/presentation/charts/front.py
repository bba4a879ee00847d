"""The chart of one or more fronts."""

import logging
import textwrap

import altair as alt
import xarray as xr
from numpy.typing import ArrayLike

from pareto.analysis.comparison import Standings
from pareto.analysis.sources import Source, line_up
from pareto.errors import InputError
from pareto.fronts.wording import summary
from pareto.presentation.charts.convergence import convergence_layers
from pareto.presentation.charts.layers import (
    band_layers,
    front_layers,
    missed_layers,
    unexplored_layers,
)

log = logging.getLogger("pareto")

Figure = alt.LayerChart | alt.VConcatChart


def plot(*fronts: Source, reference: ArrayLike | None = None) -> Figure:
    """An Altair chart of fronts with the same objectives. It takes what `compare` takes.

    Evolved fronts add a second panel, of their convergence.
    """
    if not fronts:
        raise InputError("Give at least one front to plot.")
    lineup = line_up(fronts)
    standings = Standings.of(lineup, reference)
    alarms = list(standings.alarms().values())
    for note in lineup.notes:
        log.info(note)
    for alarm in alarms:
        log.warning(alarm)
    missed, bands = missed_layers(standings), band_layers(standings)
    if len(lineup.fronts) == 1:
        [(name, front)] = lineup.fronts.items()
        heading, notes = str(front.attrs.get("input", name)), [_summary(front)]
    else:
        heading = "Pareto fronts"
        notes = [f"{name}: {_summary(front)}" for name, front in lineup.fronts.items()]
    if missed:
        notes.append(f"Shaded: the hypervolume that a front misses against {standings.best}.")
    if unexplored := unexplored_layers(standings):
        notes.append("Grey: where better points may still lie.")
    if bands:
        notes.append("Pale band: from the best seed to the worst (dotted); the line is the median.")
    lines = [line for note in notes + alarms for line in textwrap.wrap(note, 125)]
    title = alt.Title(heading, subtitle=lines)
    chart = alt.LayerChart(
        layer=[*unexplored, *bands, *missed, *front_layers(lineup)], width=620, height=400
    )
    if curves := convergence_layers(standings):
        caption = "Convergence" + ": the median and the range over seeds" * bool(bands)
        below = alt.LayerChart(
            layer=curves, width=620, height=180, title=alt.Title(caption, fontSize=13, offset=6)
        )
        return styled(alt.VConcatChart(vconcat=[chart, below], title=title))
    return styled(chart.properties(title=title))


def styled(chart: Figure) -> Figure:
    """A whole chart with pareto's fonts and grid."""
    figure: Figure = (
        chart.configure_title(anchor="start", fontSize=16, subtitleColor="#555", offset=12)
        .configure_axis(
            gridColor="#ececec",
            labelFontSize=11,
            titleFontSize=12,
            labelSeparation=6,
            titlePadding=8,
        )
        .configure_legend(labelFontSize=12, labelLimit=260)
    )
    return figure


def _summary(front: xr.Dataset) -> str:
    if "gap" in front.attrs:
        return summary(front)
    size, status = front.sizes["point"], front.attrs["status"]
    return f"{size} point{'s' * (size != 1)}{f', marked {status}' * (status != 'points')}."
