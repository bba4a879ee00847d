"""The report of a study: small multiples, sensitivities and run times."""

import shlex
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from pareto.arrays import Floats
from pareto.fronts.dataset import objectives_of
from pareto.fronts.views import Figure, Finding
from pareto.fronts.wording import figure, heading
from pareto.problems.objective import Objective
from pareto.reports.figures import BLUE, spread_out
from pareto.reports.page import render
from pareto.studies.results import best_values, labels_of, overview, tally

_MOST_PANELS, _MOST_POINTS, _MOST_BARS = 48, 150, 60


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
    messages = zip(labels, study["message"].values.ravel(), strict=True)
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
        messages=[f"{label}: {message}" for label, message in messages if message],
        times=times,
        notes=study.attrs["notes"].splitlines(),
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


def _multiples(study: xr.Dataset, labels: list[str]) -> list[Figure]:
    values = study["value"].values.reshape(len(labels), -1, 2)
    joins = study["joins_next"].values.reshape(len(labels), -1)
    everything = values[~np.isnan(values[..., 0])]
    low, high = everything.min(axis=0), everything.max(axis=0)
    margin = 0.06 * np.where(high > low, high - low, np.maximum(abs(high), 1))
    place: dict[str, Any] = {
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
    others = alt.Chart(_rows(everything)).mark_circle(color="#cfd5db", size=14, opacity=1)
    figures = []
    panels = zip(labels[:_MOST_PANELS], values, joins, study["status"].values.ravel(), strict=False)
    for label, points, joined, status in panels:
        ends = np.hstack([points[:-1], points[1:]])[joined[:-1]].tolist()
        lines = [dict(zip(("x", "y", "x2", "y2"), each, strict=True)) for each in ends]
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
        color=alt.Color("others:N", sort=None, legend=key),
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
