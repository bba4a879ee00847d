"""The layers of a chart in objective space. Any of them can be laid over any other."""

from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from pareto.analysis.comparison import Standings
from pareto.analysis.outline import Outline, bound_of
from pareto.analysis.seeds import attainment, runs_of
from pareto.analysis.sources import Lineup
from pareto.arrays import Floats
from pareto.fronts.selection import joins_of
from pareto.fronts.wording import heading
from pareto.presentation.charts.palette import BLUE, COLOURS, ORANGE

# Shape and colour both tell the kinds apart, so the chart survives grey print.
_KINDS = {
    "supported": ("circle", BLUE),
    "unsupported": ("diamond", ORANGE),
    "not proven": ("cross", "#8a8a8a"),
    "found": ("circle", BLUE),
}


def colours(lineup: Lineup) -> dict[str, str]:
    return {name: COLOURS[place % len(COLOURS)] for place, name in enumerate(lineup.fronts)}


def chart_of(**columns: Floats) -> alt.Chart:
    """Numbers as one CSV text, because Altair copies and checks a list row by row."""
    rows = (",".join(map(repr, row)) for row in np.column_stack(list(columns.values())).tolist())
    form = {"type": "csv", "parse": dict.fromkeys(columns, "number")}
    return alt.Chart({"values": "\n".join([",".join(columns), *rows]), "format": form})


def position(lineup: Lineup) -> dict[str, Any]:
    """The encoding of the fields `x` and `y` that all layers share."""
    first, second = map(heading, lineup.objectives)
    scale, axis = alt.Scale(zero=False, padding=14), alt.Axis(tickCount=7, labelFlush=False)
    return {
        "x": alt.X("x:Q", title=first, scale=scale, axis=axis),
        "y": alt.Y("y:Q", title=second, scale=scale, axis=axis, stack=None),
    }


def front_layers(lineup: Lineup) -> list[alt.Chart]:
    """The fronts' lines, their points, and the hollow marks of open ends."""
    fronts, place = lineup.fronts, position(lineup)
    dots, lines = [], []
    for order, (name, front) in enumerate(fronts.items()):
        area = float(np.clip(5000 / max(1, front.sizes["point"]), 14, 70))
        if len(fronts) > 1:  # later ones are smaller, so a point that several share shows them all
            area *= 0.5 + (len(fronts) - 1 - order) / (len(fronts) - 1) ** 0.5
        rows = [row | {"area": area} for row in _rows(name, front)]
        dots += rows
        joined = zip(rows, rows[1:], joins_of(front), strict=False)
        lines += [row | {"x2": to["x"], "y2": to["y"]} for row, to, joins in joined if joins]
    kinds = [kind for kind in _KINDS if any(dot["kind"] == kind for dot in dots)]
    shapes, tints = ([_KINDS[kind][part] for kind in kinds] for part in range(2))
    key: dict[str, Any] = {"title": None}
    if len(fronts) == 1:
        key |= {"legend": None} if kinds in ([], ["found"]) else {}
        colour = alt.Color("kind:N", scale=alt.Scale(domain=kinds, range=tints), **key)
        line_colour: Any = alt.value(COLOURS[0])
    else:
        scale = alt.Scale(domain=list(fronts), range=list(colours(lineup).values()))
        line_colour = colour = alt.Color("front:N", title=None, scale=scale)
        proofs = [kind for kind in kinds if kind != "found"]
        key["legend"] = alt.Legend(values=proofs) if len(proofs) > 1 else None
    first, second = map(heading, lineup.objectives)
    looks = {
        "color": colour,
        "shape": alt.Shape("kind:N", scale=alt.Scale(domain=kinds, range=shapes), **key),
        "size": alt.Size("area:Q", legend=None, scale=None),
        "tooltip": [
            alt.Tooltip("point:Q"),
            alt.Tooltip("x:Q", title=first, format=",.10~r"),
            alt.Tooltip("y:Q", title=second, format=",.10~r"),
            alt.Tooltip("kind:N"),
            alt.Tooltip("front:N"),
        ],
    }
    edges = _chart(lines).mark_rule(strokeWidth=2)
    marks = _chart([dot for dot in dots if dot["attained"]]).mark_point(filled=True, opacity=0.9)
    layers = [
        edges.encode(**place, x2="x2:Q", y2="y2:Q", color=line_colour),
        marks.encode(**place, **looks).interactive(),
    ]
    if ends := [dot for dot in dots if not dot["attained"]]:
        hollow = _chart(ends).mark_point(filled=False, fill="white", opacity=1, strokeWidth=1.5)
        layers.append(hollow.encode(**place, **looks))
    return layers


def missed_layers(standings: Standings) -> list[alt.Chart]:
    """For each front, the area that the best front dominates and it does not."""
    lineup, limit = standings.lineup, standings.yardstick.reference
    best, most = lineup.outlines[standings.best], standings.volumes[standings.best]
    layers = [
        _between(standings, best, lineup.outlines[name], limit, colour, 0.3)
        for name, colour in colours(lineup).items()
        if standings.volumes[name] < most * (1 - 1e-9) and len(lineup.outlines[name].points)
    ]
    if layers:
        x, y = (limit * standings.signs)[:, None]
        corner = chart_of(x=x, y=y).encode(**position(lineup))
        layers.append(corner.mark_text(text="+", fontSize=18, color="#555"))
        side: Any = "right" if standings.signs[0] > 0 else "left"
        shift = -9 * standings.signs[0]
        layers.append(corner.mark_text(text="reference", align=side, dx=shift, color="#555"))
    return layers


def unexplored_layers(standings: Standings) -> list[alt.Chart]:
    """For each unfinished front, the area between it and its proven bound."""
    lineup, layers = standings.lineup, []
    for name, front in lineup.fronts.items() if not standings.complete else ():
        if bound := bound_of(front):
            found = lineup.outlines[name]
            limit = (found if len(found.points) else bound).points.max(axis=0)
            limit += 0.04 * np.abs(limit - bound.points.min(axis=0))
            layers.append(_between(standings, bound, found, limit, "#777777", 0.3))
    return layers


def band_layers(standings: Standings) -> list[alt.Chart]:
    """For each front with several seeds, the band from the best to the worst, and the median."""
    lineup, layers = standings.lineup, []
    for name, colour in colours(lineup).items():
        runs = runs_of(lineup.fronts[name])
        if len(runs) < 2 or not any(len(run.points) for run in runs):
            continue
        limit = np.vstack([standings.yardstick.reference, *(run.points for run in runs)]).max(
            axis=0
        )
        best, median, worst = attainment(runs)
        layers.append(_between(standings, best, worst, limit, colour, 0.1))
        for outline, width, dash in (median, 1.3, [1, 0]), (worst, 0.8, [2, 2]):
            if len(outline.points):
                first, (second,) = profiles([outline], limit)
                start = np.searchsorted(first, outline.points[0, 0])
                x, y = _as_given(standings, first[start:], second[start:])
                line = chart_of(x=x, y=y).mark_line(
                    color=colour, strokeWidth=width, strokeDash=dash
                )
                layers.append(line.encode(**position(lineup)))
    return layers


def _between(
    standings: Standings, low: Outline, high: Outline, limit: Floats, colour: str, opacity: float
) -> alt.Chart:
    first, (lower, upper) = profiles([low, high], limit)
    x, y, y2 = _as_given(standings, first, lower, np.maximum(lower, upper))
    area = chart_of(x=x, y=y, y2=y2).mark_area(color=colour, opacity=opacity)
    layer: alt.Chart = area.encode(**position(standings.lineup), y2="y2:Q")
    return layer


def profiles(outlines: list[Outline], limit: Floats) -> tuple[Floats, list[Floats]]:
    """The outlines' heights on both sides of every step, from the first one's start to a limit."""
    first = np.concatenate([limit[:1], *(each.points[:, 0] for each in outlines)])
    start = outlines[0].points[0, 0]
    if any(each.joins.any() for each in outlines):  # lines cross things between the steps
        first = np.append(first, np.linspace(start, limit[0], 1000))
    first = np.unique(first[(start <= first) & (first <= limit[0])])
    sides = (np.column_stack([each.height(first, "left"), each.height(first)]) for each in outlines)
    return first.repeat(2), [np.minimum(heights.ravel(), limit[1]) for heights in sides]


def _as_given(standings: Standings, first: Floats, *seconds: Floats) -> list[Floats]:
    """In the user's signs and by rising x, because Vega's sort keeps ties in the order given."""
    across, up = standings.signs
    return [(first * across)[:: int(across)], *((each * up)[:: int(across)] for each in seconds)]


def _chart(rows: list[dict[str, Any]]) -> alt.Chart:
    return alt.Chart({"values": rows})


def _rows(name: str, front: xr.Dataset) -> list[dict[str, Any]]:
    keys = ("point", "value", "supported", "proven", "attained")
    unproven = "found" if front.attrs["status"] in ("heuristic", "points") else "not proven"
    return [
        {
            "front": name,
            "point": point,
            "x": x,
            "y": y,
            "kind": unproven if not proven else "supported" if supported else "unsupported",
            "attained": attained,
        }
        for point, (x, y), supported, proven, attained in zip(
            *(front[key].values.tolist() for key in keys), strict=True
        )
    ]
