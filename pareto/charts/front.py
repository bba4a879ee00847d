"""The chart of one or more fronts."""

import os
from pathlib import Path
from typing import Any

import altair as alt
import xarray as xr

from pareto.errors import InputError
from pareto.front import objectives_of
from pareto.store import open_front
from pareto.wording import heading, summary

# Shape and colour both tell the kinds apart, so the chart survives grey print.
_KINDS = {
    "supported": ("circle", "#0b5fa5"),
    "unsupported": ("diamond", "#e07b00"),
    "not proven": ("cross", "#8a8a8a"),
}


def plot(*fronts: xr.Dataset | str | os.PathLike[str]) -> alt.LayerChart:
    """An Altair chart of fronts with the same objectives, or of the files that hold them."""
    if not fronts:
        raise InputError("Give at least one front to plot.")
    named = _named(fronts)
    objectives = objectives_of(next(iter(named.values())))
    dots, lines = [], []
    for name, front in named.items():
        if set(objectives_of(front)) != set(objectives):
            theirs, ours = (
                " against ".join(map(heading, o)) for o in (objectives_of(front), objectives)
            )
            raise InputError(f"{name} is a front of {theirs}, but the first is one of {ours}.")
        rows = _rows(name, front.sel(objective=[each.name for each in objectives]))
        dots += rows
        joined = zip(rows, rows[1:], front["joins_next"].values, strict=False)
        lines += [
            row | {"x2": after["x"], "y2": after["y"]} for row, after, joins in joined if joins
        ]

    titles = [heading(each) for each in objectives]
    scale, axis = alt.Scale(zero=False, padding=14), alt.Axis(tickCount=7, labelFlush=False)
    position = {
        "x": alt.X("x:Q", title=titles[0], scale=scale, axis=axis),
        "y": alt.Y("y:Q", title=titles[1], scale=scale, axis=axis),
    }
    kinds = [kind for kind in _KINDS if any(dot["kind"] == kind for dot in dots)]
    shapes, colours = ([_KINDS[kind][part] for kind in kinds] for part in range(2))
    if len(named) == 1:
        [front] = named.values()
        title = alt.Title(str(front.attrs["input"]), subtitle=summary(front))
        colour = alt.Color("kind:N", title=None, scale=alt.Scale(domain=kinds, range=colours))
        line_style: dict[str, Any] = {"color": alt.value(_KINDS["supported"][1])}
    else:
        notes = [f"{name}: {summary(front)}" for name, front in named.items()]
        title = alt.Title("Pareto fronts", subtitle=notes)
        colour = alt.Color("front:N", title=None, scale=alt.Scale(domain=list(named)))
        line_style = {"color": colour}
    size = 70 if len(dots) < 100 else 24
    # Later fronts are drawn smaller, so that a point that several share shows them all.
    sizes = {name: size * (len(named) - place) ** 1.4 for place, name in enumerate(named)}
    marks = (
        alt.Chart({"values": [dot | {"area": sizes[dot["front"]]} for dot in dots]})
        .mark_point(filled=True, opacity=0.9)
        .encode(
            **position,
            color=colour,
            shape=alt.Shape("kind:N", title=None, scale=alt.Scale(domain=kinds, range=shapes)),
            size=alt.Size("area:Q", legend=None, scale=None),
            tooltip=[
                alt.Tooltip("point:Q"),
                alt.Tooltip("x:Q", title=titles[0], format=",.10~r"),
                alt.Tooltip("y:Q", title=titles[1], format=",.10~r"),
                alt.Tooltip("kind:N"),
                alt.Tooltip("front:N"),
            ],
        )
    )
    edges = alt.Chart({"values": lines}).mark_rule(strokeWidth=2)
    chart = alt.LayerChart(
        layer=[edges.encode(**position, x2="x2:Q", y2="y2:Q", **line_style), marks.interactive()],
        title=title,
        width=620,
        height=400,
    )
    styled: alt.LayerChart = (
        chart.configure_title(anchor="start", fontSize=16, subtitleColor="#555", offset=12)
        .configure_axis(gridColor="#ececec", labelFontSize=11, titleFontSize=12)
        .configure_legend(labelFontSize=12, labelLimit=260)
    )
    return styled


def _named(fronts: tuple[xr.Dataset | str | os.PathLike[str], ...]) -> dict[str, xr.Dataset]:
    named = {}
    for place, given in enumerate(fronts, 1):
        if isinstance(given, xr.Dataset):
            name, front = f"{given.attrs['input']}, {given.attrs['method']}", given
        else:
            name, front = Path(given).name, open_front(given)
        named[f"{name} ({place})" if name in named else name] = front
    return named


def _rows(name: str, front: xr.Dataset) -> list[dict[str, Any]]:
    columns = (front[key].values.tolist() for key in ("point", "value", "supported", "proven"))
    return [
        {
            "front": name,
            "point": point,
            "x": x,
            "y": y,
            "kind": "not proven" if not proven else "supported" if supported else "unsupported",
        }
        for point, (x, y), supported, proven in zip(*columns, strict=True)
    ]
