"""Fronts, comparisons, picked plans and studies in a notebook.

They are plain xarray datasets, which cannot carry a view of their own. So `pareto` tells IPython to
ask here, and any other dataset keeps the view that xarray gives it.
"""

import base64
import logging
from html import escape
from pathlib import Path

import altair as alt
import xarray as xr

from pareto.errors import ParetoError
from pareto.files.tables.writing import Table
from pareto.fronts.dataset import is_study
from pareto.fronts.scenarios import front_in
from pareto.fronts.selection import is_selection
from pareto.fronts.wording import warnings_of
from pareto.presentation.charts.front import plot
from pareto.presentation.charts.save import image_of
from pareto.presentation.comparison import comparison_table
from pareto.presentation.plan import plan_text
from pareto.presentation.terminal import front_table
from pareto.reports.study import overlay
from pareto.studies.results import emission_bases, messages_of, overview, tally

log = logging.getLogger("pareto")

_MOST_ROWS = 60


def dataset_html(dataset: xr.Dataset) -> str:
    """Ours, with xarray's view folded away below it."""
    theirs = str(dataset._repr_html_())
    try:
        ours = _parts(dataset)
    except Exception as error:  # the user may have selected, dropped or reshaped anything
        log.debug(f"Shown as a plain dataset, after {error!r}.")
        return theirs
    if not ours:
        return theirs
    return f"<div>{''.join(ours)}<details><summary>The dataset</summary>{theirs}</details></div>"


def _parts(dataset: xr.Dataset) -> list[str]:
    attrs = dataset.attrs
    if "reference_set" in attrs and "covers" in dataset:
        return [_text(comparison_table(dataset))]
    if "pareto_version" not in attrs:
        return []
    if is_study(dataset):
        return _study(dataset) if dataset["status"].dims else _parts(front_in(dataset))
    if "picked" in attrs:
        return [_text("\n".join([plan_text(dataset), *warnings_of(dataset)]))]
    if is_selection(dataset):
        return []
    text = _text(front_table(dataset, abridge=True))
    return [_picture(plot(dataset), "The front"), text] if dataset.sizes["point"] else [text]


def _study(study: xr.Dataset) -> list[str]:
    chart, table = overlay(study), overview(study)
    notes = [tally(study), *messages_of(study)[:_MOST_ROWS], *emission_bases(study)[:_MOST_ROWS]]
    if len(table) > _MOST_ROWS + 1:
        notes[0] += f" The table shows the first {_MOST_ROWS}, and pareto.report shows all."
    return [
        f"<p><b>{escape(study.attrs['title'])}</b></p>",
        _picture(chart, "The front of each scenario") if chart else "",
        _table(table[: _MOST_ROWS + 1]),
        *(f"<p>{escape(note)}</p>" for note in notes),
    ]


def _text(text: str) -> str:
    style = "font:13px/1.35 monospace;white-space:pre-wrap;word-break:normal;"
    style += "max-height:60em;overflow:auto"
    return f'<pre style="{style}">{escape(text)}</pre>'


def _table(table: Table) -> str:
    def row(cells: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row(cells, "td") for cells in table[1:])
    return f"<table><thead>{row(table[0], 'th')}</thead><tbody>{body}</tbody></table>"


def _picture(chart: alt.LayerChart | alt.VConcatChart, words: str) -> str:
    """An image needs no script and no network, so it shows wherever the notebook is read."""
    try:
        image = image_of(chart, Path("chart.png"))
    except ParetoError:
        return ""
    width = int.from_bytes(image[16:20]) // 2  # PNG's header holds it, at the double size drawn
    source = f"data:image/png;base64,{base64.b64encode(image).decode()}"
    return f'<img alt="{words}" width="{width}" style="max-width:100%" src="{source}">'
