"""The charts of one plan in a report. `panel.js` fills their named data sets."""

import math
from typing import Any

import altair as alt
import numpy as np

from formulations.model.instance import Instance
from formulations.presentation.positions import Positions
from pareto.fronts.views import OBSTACLE, PLACED, Figure
from pareto.presentation.charts.palette import RED

MOST_LABELLED = 30
_CLOCK = "floor(datum.value) + ':' + pad(round(60 * datum.value) % 60, 2, '0', 'left')"
_INK = "#222"


def plan_figures(instance: Instance, sites: list[dict[str, Any]], drawn: Positions) -> list[Figure]:
    fleet = instance.active_vehicles
    crosses = " A cross is a stop that is left out." * any(
        stop.skip_cost is not None for stop in instance.customers
    )
    bars = "Coloured bars are stops. Where each stop has a row, grey is its window."
    bars += " Thin black bars are breaks." * any(vehicle.break_min for vehicle in fleet)
    thin = " A thin one is a vehicle's second tank." * any(len(v.tanks) > 1 for v in fleet)
    return [
        Figure(
            "Routes",
            f"{drawn.caption} R1 is route 1.{crosses}",
            _map(instance, sites, drawn),
            "square",
        ),
        Figure("Schedule", bars, _schedule()),
        Figure("Load", "", _along("loads", "load (kg)", "step-before")),
        Figure(
            "Fuel or charge left",
            f"Each line is a tank or a battery.{thin}",
            _along("levels", "% of full"),
        )
        if any(tank.size < math.inf for vehicle in fleet for tank in vehicle.tanks)
        else Figure("Fuel burnt", "", _along("burnt", "litres so far")),
    ]


def _colour() -> alt.Color:
    return alt.Color("colour:N", scale=None)


def _line_looks() -> dict[str, Any]:
    return {
        "color": _colour(),
        "strokeDash": alt.StrokeDash("dash:N", scale=None),
        "order": "order:Q",
    }


def _map(instance: Instance, sites: list[dict[str, Any]], drawn: Positions) -> alt.LayerChart:
    km = drawn.km
    middle, reach = (km.min(axis=0) + km.max(axis=0)) / 2, 0.62 * np.ptp(km, axis=0).max() or 1
    middle[1] -= 0.06 * reach  # the legend and the scale have the foot to themselves
    x, y = (alt.Scale(domain=[centre - reach, centre + reach], nice=False) for centre in middle)
    place: dict[str, Any] = {
        "x": alt.X("x:Q", scale=x, axis=None),
        "y": alt.Y("y:Q", scale=y, axis=None),
    }
    lines = alt.Chart(alt.NamedData("paths")).mark_line(
        strokeWidth=2, strokeJoin="round", aria=False
    )
    arrows = alt.Chart(alt.NamedData("arrows")).mark_point(
        shape="wedge", filled=True, size=260, opacity=1, aria=False
    )
    kinds = [
        kind for kind in ("depot", "customer", "station") if any(s["kind"] == kind for s in sites)
    ]
    shapes = alt.Scale(domain=kinds, range=["square", "circle", "triangle-up"][: len(kinds)])
    dots = [{key: site[key] for key in ("name", "kind", "x", "y")} for site in sites]
    marks = alt.Chart({"values": dots}).encode(**place, tooltip=["name:N", "kind:N"])
    key = alt.Legend(title=None, orient="bottom-left", direction="horizontal", offset=0)
    # Among many stops a route's number would find no room, and looking for it is slow.
    size, style = (60, [OBSTACLE]) if len(sites) <= MOST_LABELLED else (22, [])
    layers = [
        lines.encode(**place, **_line_looks(), detail="route:N", tooltip=["route:N"]),
        arrows.encode(**place, color=_colour(), angle=alt.Angle("angle:Q", scale=None)),
        marks.mark_point(fill="white", stroke=_INK, size=size, opacity=1, style=style).encode(
            shape=alt.Shape("kind:N", scale=shapes, legend=key)
        ),
        marks.transform_filter("datum.kind == 'depot'").mark_square(color=_INK, size=70, opacity=1),
        alt.Chart(alt.NamedData("skipped"))
        .mark_point(shape="cross", angle=45, filled=True, color=RED, size=130, opacity=1)
        .encode(**place, tooltip=["name:N"]),
        *_scale_bar(instance, drawn, middle + reach * np.array([1, -1]), reach, place),
        alt.Chart(alt.NamedData("names"))
        .mark_text(style=PLACED, limit=110, fontWeight=alt.expr("datum.weight"))
        .encode(**place, text="name:N", size=alt.Size("size:Q", scale=None)),
    ]
    return alt.LayerChart(layer=layers, height="container")


def _scale_bar(
    instance: Instance, drawn: Positions, corner: np.ndarray, reach: float, place: dict[str, Any]
) -> list[alt.Chart]:
    """A round length of at most a quarter of the map's width, in its lower right corner."""
    room = 0.5 * reach / instance.km_per_unit
    grain = 10.0 ** math.floor(math.log10(room))
    length = grain * max(each for each in (1, 2, 5) if each * grain <= room * (1 + 1e-9))
    right, y = corner + np.array([-0.02, 0.02]) * reach
    left = right - length * instance.km_per_unit
    text = f"{'about ' * drawn.is_sketch}{length:,g} {instance.distance_unit}"
    bar = alt.Chart({"values": [{"x": right, "x2": left, "y": y, "text": text}]}).encode(**place)
    return [
        bar.mark_rule(color=_INK, strokeWidth=3, description="scale").encode(x2="x2:Q"),
        bar.mark_text(align="right", dy=-9, fontSize=11).encode(text="text:N"),
    ]


def _schedule() -> alt.LayerChart:
    def time(field: str, side: Any) -> alt.X:
        axis = alt.Axis(
            labelExpr=_CLOCK,
            tickMinStep=0.5,
            tickCount=6,
            grid=side == "top",
            orient=side,
            title="time (h:mm)" if side == "bottom" else None,
        )
        return alt.X(field, axis=axis, scale=alt.Scale(zero=False, nice=False))

    row = alt.Y(
        "row:N",
        sort=alt.EncodingSortField("order", op="min"),
        title=None,
        axis=alt.Axis(
            labelExpr="slice(datum.value, indexof(datum.value, ' ') + 1)", labelLimit=130
        ),
    )
    days, windows, rests, visits = (
        alt.Chart(alt.NamedData(name)).encode(y=row)
        for name in ("days", "windows", "rests", "visits")
    )
    notes = ["stop:N", "route:N", "arrives:N", "window:N", "speed:N"]
    layers = [
        windows.mark_bar(color="#dde2e7", height=9, aria=False).encode(
            x=time("from:Q", "top"), x2="to:Q"
        ),
        days.mark_rule(aria=False).encode(x=time("from:Q", "bottom"), x2="to:Q", color=_colour()),
        rests.mark_bar(color=_INK, height=5).encode(x=alt.X("from:Q", axis=None), x2="to:Q"),
        visits.mark_bar(height=11, aria=False).encode(
            x=alt.X("from:Q", axis=None), x2="to:Q", color=_colour(), tooltip=notes
        ),
    ]
    both_sides = alt.Resolve(axis={"x": "independent"})
    return alt.LayerChart(layer=layers, height=alt.Step(17), resolve=both_sides)


def _along(name: str, title: str, interpolate: Any = "linear") -> alt.Chart:
    lines = alt.Chart(alt.NamedData(name), height=170).mark_line(
        aria=False, interpolate=interpolate
    )
    chart: alt.Chart = lines.encode(
        x=alt.X("km:Q", title="km along the route", axis=alt.Axis(tickCount=6)),
        y=alt.Y("amount:Q", title=title, axis=alt.Axis(tickCount=5)),
        strokeWidth=alt.StrokeWidth("width:Q", scale=None),
        detail="line:N",
        tooltip=[alt.Tooltip("line:N", title="route")],
        **_line_looks(),
    )
    return chart
