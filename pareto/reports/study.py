"""The report of a study: small multiples, sensitivities and run times."""

import shlex
from itertools import compress
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from pareto.arrays import Flags, Floats
from pareto.fronts.dataset import objectives_of
from pareto.fronts.views import Figure, Finding
from pareto.fronts.wording import figure, heading
from pareto.presentation.charts.palette import BLUE, COLOURS
from pareto.problems.objective import Objective
from pareto.reports.figures import spread_out
from pareto.reports.page import render
from pareto.studies.results import (
    best_values,
    emission_bases,
    labels_of,
    messages_of,
    overview,
    tally,
)

_MOST_PANELS, _MOST_POINTS, _MOST_BARS, _MOST_OVERLAID = 48, 150, 60, 12


def study_report(study: xr.Dataset) -> str:
    objectives, best, labels = objectives_of(study), best_values(study), labels_of(study)
    parameters = [str(name) for name in study["status"].dims]
    varied = [name for name in parameters if study.sizes[name] > 1]
    is_empty = bool(np.isnan(best).all())
    multiples = [] if is_empty else _multiples(study, labels)
    sensitivities = [
        _sensitivity(study, name, objective, best[..., column])
        for name in varied * (not is_empty)
        for column, objective in enumerate(objectives)
    ]
    times = _times(study, labels)
    return render(
        "study.html",
        [*multiples, *sensitivities, times],
        None,
        title=study.attrs["title"],
        certainty=tally(study),
        findings=[] if is_empty else _findings(study, varied, best, labels),
        multiples=multiples,
        left_off=max(len(labels) - _MOST_PANELS, 0),
        sensitivities=sensitivities,
        table=overview(study),
        messages=messages_of(study),
        times=times,
        notes=[*study.attrs["notes"].splitlines(), *emission_bases(study)],
        command=shlex.join(["pareto", "study", study.attrs["source"], "-o", "study.nc"]),
        definition=study.attrs["definition"],
    )


def _findings(
    study: xr.Dataset, varied: list[str], best: Floats, labels: list[str]
) -> list[Finding]:
    found = []
    for column, objective in enumerate(objectives_of(study)):
        values, word = objective.sign * best[..., column], "least" if objective.sign > 0 else "most"
        low, high = np.nanmin(values), np.nanmax(values)
        winners = np.flatnonzero(values.ravel() <= low + 1e-9 * abs(low))
        detail = f"With {labels[winners[0]]}" + f", and {len(winners) - 1} more" * (
            len(winners) > 1
        )
        detail += f". The worst scenario reaches {figure(objective.sign * high, 4)}."
        effects = {name: _effect(values, study["status"].get_axis_num(name)) for name in varied}
        if len(winners) == np.isfinite(values).sum():
            detail = "It is the same in every scenario that has a plan."
        elif len(effects) > 1:
            name = max(effects, key=effects.__getitem__)
            detail += f" {name} matters most: it moves this by {figure(effects[name])} on average."
        answer = f"{figure(objective.sign * low, 4)} {objective.unit}"
        found.append(Finding(f"What is the {word} {objective.name}?", answer, detail))
    return found


def _effect(values: Floats, axis: Any) -> float:
    """The mean range along one parameter, with the others held still."""
    ranges = np.ma.masked_invalid(np.fmax.reduce(values, axis) - np.fmin.reduce(values, axis))
    return float(ranges.mean())


def _place(study: xr.Dataset, everything: Floats) -> dict[str, Any]:
    """The two axes, which span all scenarios."""
    low, high = everything.min(axis=0), everything.max(axis=0)
    margin = 0.06 * np.where(high > low, high - low, np.maximum(abs(high), 1))
    return {
        key: kind(
            f"{key}:Q",
            title=heading(objective),
            scale=alt.Scale(
                domain=[low[k] - margin[k], high[k] + margin[k]], nice=False, zero=False
            ),
            axis=alt.Axis(tickCount=4),
        )
        for k, (key, kind, objective) in enumerate(
            zip("xy", (alt.X, alt.Y), objectives_of(study), strict=True)
        )
    }


def overlay(study: xr.Dataset) -> alt.LayerChart | None:
    """All fronts in one chart, if they are few enough to be told apart."""
    labels = labels_of(study)
    values = study["value"].values.reshape(len(labels), -1, 2)
    joins, has_value = (
        study["joins_next"].values.reshape(len(labels), -1),
        ~np.isnan(values[..., 0]),
    )
    if len(labels) > _MOST_OVERLAID or not has_value.any():
        return None
    marks, lines = [], []
    for label, points, joined, filled in zip(labels, values, joins, has_value, strict=True):
        marks += [row | {"scenario": label} for row in _rows(points[filled])["values"]]
        lines += [row | {"scenario": label} for row in _lines(points, joined)]
    labels = list(compress(labels, has_value.any(axis=1)))
    place, key = _place(study, values[has_value]), alt.Legend(title=None, labelLimit=400)
    place["color"] = alt.Color(
        "scenario:N", scale=alt.Scale(domain=labels, range=COLOURS), legend=key
    )
    shape = alt.Shape("scenario:N", scale=alt.Scale(domain=labels), legend=key)
    layers = [
        alt.Chart({"values": lines}).mark_rule().encode(**place, x2="x2:Q", y2="y2:Q"),
        alt.Chart({"values": marks}).mark_point(filled=True, size=55).encode(**place, shape=shape),
    ]
    return alt.LayerChart(layer=layers, width=480, height=300)


def _lines(points: Floats, joined: Flags) -> list[dict[str, Any]]:
    ends = np.hstack([points[:-1], points[1:]])[joined[:-1]].tolist()
    return [dict(zip(("x", "y", "x2", "y2"), each, strict=True)) for each in ends]


def _multiples(study: xr.Dataset, labels: list[str]) -> list[Figure]:
    values = study["value"].values.reshape(len(labels), -1, 2)
    joins = study["joins_next"].values.reshape(len(labels), -1)
    everything = values[~np.isnan(values[..., 0])]
    place = _place(study, everything)
    others = alt.Chart(_rows(everything)).mark_circle(color="#cfd5db", size=14, opacity=1)
    figures = []
    panels = zip(labels[:_MOST_PANELS], values, joins, study["status"].values.ravel(), strict=False)
    for label, points, joined, status in panels:
        lines = _lines(points, joined)
        own = alt.Chart(_rows(points[~np.isnan(points[:, 0])]))
        layers = [
            others.encode(**place),
            alt.Chart({"values": lines})
            .mark_rule(color=BLUE)
            .encode(**place, x2="x2:Q", y2="y2:Q"),
            own.mark_circle(color=BLUE, size=36, opacity=1).encode(**place, tooltip=["x:Q", "y:Q"]),
        ]
        title = label + f" ({status})" * (status != "complete")
        figures.append(Figure(title, "", alt.LayerChart(layer=layers, height=140)))
    return figures


def _rows(points: Floats) -> dict[str, Any]:
    picked = points[spread_out(len(points), _MOST_POINTS)].tolist()
    return {"values": [{"x": x, "y": y} for x, y in picked]}


def _sensitivity(study: xr.Dataset, name: str, objective: Objective, best: Floats) -> Figure:
    levels = study[name].values.tolist()
    lines = np.moveaxis(best, study["status"].get_axis_num(name), -1).reshape(-1, len(levels))
    rest = labels_of(study.isel({name: 0}))
    rows = [
        {"level": level, "best": value, "others": rest[line]}
        for line in spread_out(len(lines), _MOST_BARS)
        for level, value in zip(levels, lines[line].tolist(), strict=True)
        if np.isfinite(value)
    ]
    x = alt.X(
        "level:Q",
        scale=alt.Scale(zero=False, padding=10),
        axis=alt.Axis(values=levels, format="~r"),
    )
    if isinstance(levels[0], str):
        x = alt.X(
            "level:N",
            scale=alt.Scale(domain=levels),
            axis=alt.Axis(labelAngle=-20 * (len(levels) > 3)),
        )
    key = alt.Legend(title=None, orient="bottom", columns=1) if 1 < len(lines) <= 8 else None
    chart = alt.Chart({"values": rows}, height=170).mark_line(point=True)
    encoded = chart.encode(
        x=x.title(name),
        y=alt.Y(
            "best:Q",
            title=heading(objective),
            scale=alt.Scale(zero=False),
            axis=alt.Axis(tickCount=5),
        ),
        color=alt.Color("others:N", sort=None, legend=key, scale=alt.Scale(range=COLOURS)),
        tooltip=["level:N", alt.Tooltip("best:Q", format=",.6~r"), "others:N"],
    )
    return Figure(f"{objective.name} against {name}", "", encoded)


def _times(study: xr.Dataset, labels: list[str]) -> Figure:
    seconds = np.nan_to_num(study["seconds"].values.ravel())
    slowest = np.sort(np.argsort(-seconds)[:_MOST_BARS])
    rows = [{"scenario": labels[k], "seconds": round(seconds[k], 3)} for k in slowest]
    bars = alt.Chart({"values": rows}, height=alt.Step(18)).mark_bar(color=BLUE)
    chart = bars.encode(
        x="seconds:Q",
        y=alt.Y("scenario:N", sort=None, title=None, axis=alt.Axis(labelLimit=240)),
        tooltip=["scenario:N", "seconds:Q"],
    )
    caption = "The first scenario of each worker also loads the libraries."
    caption += f" These are the {_MOST_BARS} slowest." * (len(labels) > _MOST_BARS)
    return Figure("Run times", caption, chart, "wide")
