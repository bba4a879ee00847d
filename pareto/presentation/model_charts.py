"""The charts of a model's variables along its front."""

import altair as alt
import numpy as np

from pareto.fronts.views import Course, Figure
from pareto.presentation.charts.palette import BLUE, COLOURS, line_styles
from pareto.presentation.variable_groups import Series

_MOST_GROUPS, _MOST_SERIES = 6, 6
_MOST_DRAWN, _MOST_COLUMNS = 25, 60
_GREY = "#c4cad0"


def group_figures(groups: dict[str, list[Series]], course: Course) -> list[Figure]:
    """Small groups come first, since those tend to be what is built, and not how it is run."""
    names = sorted(groups, key=lambda name: len(groups[name]))[:_MOST_GROUPS]
    layout = "wide" if len(names) == 1 else "half"
    return [_group_figure(name, groups[name], course, layout) for name in names]


def _group_figure(name: str, group: list[Series], course: Course, layout: str) -> Figure:
    series, rest = sorted(group[:_MOST_SERIES], key=lambda each: each.label), group[_MOST_SERIES:]
    is_stacked = bool(name and np.min([each.totals for each in group]) > -1e-6)
    caption = "Those that change are stacked." * is_stacked
    if rest and is_stacked:
        series.append(Series(f"{len(rest):,} more", "", np.sum([s.totals for s in rest], axis=0)))
    elif rest:
        caption = f"Of {len(group):,} that change, these {_MOST_SERIES} do so most."
    caption += " Each is summed over its other indices." * any(each.is_sum for each in group)
    rows = [
        {"level": level, "series": each.label, "order": k, "value": float(f"{each.totals[at]:.6g}")}
        for level, at in _stations(course)
        for k, each in enumerate(series)
    ]
    labels = [each.label for each in series]
    chart = alt.Chart({"values": rows}, height=190).encode(
        x=alt.X("level:Q", title=course.title, axis=alt.Axis(tickCount=5)).scale(nice=False),
        y=alt.Y("value:Q", title=None, axis=alt.Axis(tickCount=5)),
        tooltip=["series:N"],
    )
    if is_stacked:
        scale = alt.Scale(domain=labels, range=[*COLOURS[:_MOST_SERIES], _GREY])
        key = alt.Legend(title=None, orient="bottom", columns=2, symbolType="square")
        chart = chart.mark_area(stroke="white", strokeWidth=0.7).encode(
            color=alt.Color("series:N", scale=scale, legend=key), order="order:Q"
        )
    else:
        chart = chart.mark_line(strokeWidth=2).encode(**line_styles("series", labels))
    return Figure(name or "Single variables", caption.strip(), chart, layout)


def _stations(course: Course) -> list[tuple[float, int]]:
    """Levels, each with the place of the point that holds there. No two are equal, for stacking."""
    stations = [(course.levels[0], 0)]
    for place, is_joined in enumerate(course.joins, 1):
        if not is_joined:  # to go any further than one point takes all of the next
            stations.append((course.levels[place - 1], place))
        stations.append((course.levels[place], place))
    nudge = 1e-7 * (course.levels[-1] - course.levels[0])
    return [(level + k * nudge, place) for k, (level, place) in enumerate(stations)]


def changes_figure(names: list[str], points: list[int], found: list[dict[str, float]]) -> Figure:
    stride, rows = -(-len(points) // _MOST_COLUMNS), []
    for name in names[:_MOST_DRAWN]:
        values = [each.get(name, 0.0) for each in found]
        low, high = min(values), max(values)
        rows += [
            {"variable": name, "plan": point, "value": x, "level": (x - low) / (high - low)}
            for point, x in zip(points[::stride], values[::stride], strict=True)
        ]
    cells = alt.Chart({"values": rows}, height=alt.Step(17)).mark_rect(
        stroke="white", strokeWidth=0.5
    )
    chart = cells.encode(
        x=alt.X("plan:O", sort=None, axis=alt.Axis(labelAngle=0, labelOverlap=True)),
        y=alt.Y("variable:N", sort=None, title=None),
        color=alt.Color("level:Q", legend=None, scale=alt.Scale(range=["#eef2f6", BLUE])),
        tooltip=["variable:N", "plan:O", "value:Q"],
    )
    caption = "Pale is a variable's lowest value and dark its highest."
    if len(names) > _MOST_DRAWN:
        caption += f" Of {len(names)} that change, these {_MOST_DRAWN} do so least often."
    return Figure("The variables that change along the front", caption, chart, "wide")
