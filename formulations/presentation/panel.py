"""The charts of one plan in a report, and the data from which the page fills them."""

import math
from importlib.resources import files
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from formulations.model.instance import Instance
from formulations.model.sites import Stop
from formulations.presentation.positions import positions
from pareto.fronts.views import Figure, Panel

_NUMBERS = (
    "distance_km",
    "speed_kmh",
    "load_kg",
    "departure_min",
    "arrival_min",
    "start_min",
    "used",
    "left",
    "refilled",
    "co2_kg",
)
_MOST_LABELLED = 30
_CLOCK = "floor(datum.value) + ':' + pad(round(60 * datum.value) % 60, 2, '0', 'left')"


def plan_panel(instance: Instance, front: xr.Dataset, today: xr.Dataset | None) -> Panel:
    routes: dict[tuple[Any, ...], int] = {}  # the plans of a front share most of them
    plans = dict(zip(front["point"].values.tolist(), _plans(instance, front, routes), strict=True))
    if today is not None:
        [plans["today"]] = _plans(instance, today, routes)
    drawn = positions(instance)
    # A sketch has no true scale to keep, so it may fill the square.
    km = drawn.km / np.maximum(np.ptp(drawn.km, axis=0), 1e-9) if drawn.is_sketch else drawn.km
    sites = [
        {
            "name": site.name,
            "kind": "customer" if isinstance(site, Stop) else "station",
            "x": x,
            "y": y,
            "opens": getattr(site, "earliest_min", None),
            "closes": getattr(site, "latest_min", None),
            "fuels": getattr(site, "fuels", ()),
        }
        for site, (x, y) in zip(instance.sites, km.round(3).tolist(), strict=True)
    ]
    sites[0]["kind"] = "depot"
    vehicles = [
        {
            "name": vehicle.name,
            "count": vehicle.count,
            "capacity": vehicle.capacity_kg,
            "tanks": [
                [t.fuel, t.unit, t.size if t.size < math.inf else None] for t in vehicle.tanks
            ],
        }
        for vehicle in instance.vehicles
    ]
    data = {"sites": sites, "vehicles": vehicles, "routes": list(routes), "plans": plans}
    has_tanks = any(t.size < math.inf for v in instance.active_vehicles for t in v.tanks)
    figures = [
        Figure("Routes", drawn.caption, _map(sites, km), "square"),
        Figure("Schedule", "Grey bars are the windows; marks are the arrivals.", _schedule()),
        Figure("Load", "", _along("loads", "load (kg)")),
        Figure(
            "Fuel or charge left",
            "Each line is a tank or a battery.",
            _along("levels", "% of full"),
        )
        if has_tanks
        else Figure("Fuel burnt", "", _along("burnt", "litres so far")),
    ]
    return Panel(figures, data, (files(__package__) / "panel.js").read_text("utf-8"))


def _plans(instance: Instance, front: xr.Dataset, routes: dict[Any, int]) -> list[list[int]]:
    """Each plan as its routes' numbers. A route is its vehicle and its legs."""
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(instance.vehicles)}
    numbers = np.stack([front[name].values for name in _NUMBERS], axis=-1)
    numbers = np.where(np.isfinite(numbers), numbers, 0).round(2)
    texts = (front[name].values.tolist() for name in ("route", "vehicle", "destination", "fuel"))
    plans = []
    for figures, *columns in zip(numbers, *texts, strict=True):
        driven: dict[int, list[Any]] = {}
        for row, route, vehicle, end, fuel in zip(figures.tolist(), *columns, strict=True):
            if route >= 0:
                tank = [t.fuel for t in instance.vehicles[kinds[vehicle]].tanks].index(fuel)
                driven.setdefault(route, [kinds[vehicle]]).append(
                    (instance.places[end], tank, *row)
                )
        plans.append([routes.setdefault(tuple(each), len(routes)) for each in driven.values()])
    return plans


def _colour() -> alt.Color:
    return alt.Color("colour:N", scale=None)


def _map(sites: list[dict[str, Any]], km: np.ndarray) -> alt.LayerChart:
    middle, reach = (km.min(axis=0) + km.max(axis=0)) / 2, 0.6 * np.ptp(km, axis=0).max() or 1
    x, y = (alt.Scale(domain=[centre - reach, centre + reach], nice=False) for centre in middle)
    place: dict[str, Any] = {
        "x": alt.X("x:Q", scale=x, axis=None),
        "y": alt.Y("y:Q", scale=y, axis=None),
    }
    lines = alt.Chart(alt.NamedData("paths")).mark_line(strokeWidth=2, strokeJoin="round")
    arrows = alt.Chart(alt.NamedData("arrows")).mark_point(
        shape="wedge", filled=True, size=260, opacity=1
    )
    kinds = [
        kind for kind in ("depot", "customer", "station") if any(s["kind"] == kind for s in sites)
    ]
    shapes = alt.Scale(domain=kinds, range=["square", "circle", "triangle-up"][: len(kinds)])
    few = len(sites) <= _MOST_LABELLED
    marks = alt.Chart({"values": sites}).encode(**place, tooltip=["name:N", "kind:N"])
    key = alt.Legend(title=None, orient="bottom-left", direction="horizontal", offset=0)
    layers = [
        lines.encode(
            **place, color=_colour(), detail="route:N", order="order:Q", tooltip=["route:N"]
        ),
        arrows.encode(**place, color=_colour(), angle=alt.Angle("angle:Q", scale=None)),
        marks.mark_point(fill="white", stroke="#222", size=60 if few else 22, opacity=1).encode(
            shape=alt.Shape("kind:N", scale=shapes, legend=key)
        ),
    ]
    named: list[int] = []
    for k in range(len(sites) if few else 0):  # names that would overlap are left to the tooltip
        if not (np.abs(km[named] - km[k]) < reach * np.array([0.25, 0.06])).all(axis=1).any():
            named.append(k)
    labels = alt.Chart({"values": [sites[k] for k in named]}).mark_text(
        dy=-11, fontSize=11, limit=110
    )
    layers.append(labels.encode(**place, text="name:N"))
    return alt.LayerChart(layer=layers, height="container")


def _schedule() -> alt.LayerChart:
    axis = alt.Axis(labelExpr=_CLOCK, tickMinStep=0.5, tickCount=6, grid=True)
    time: dict[str, Any] = {
        "title": "time (h:mm)",
        "axis": axis,
        "scale": alt.Scale(zero=False, nice=False),
    }
    visits = alt.Chart(alt.NamedData("visits")).encode(
        y=alt.Y(
            "row:N",
            sort=alt.EncodingSortField("order", op="min"),
            title=None,
            axis=alt.Axis(
                labelExpr="slice(datum.value, indexof(datum.value, ' ') + 1)", labelLimit=110
            ),
        ),
        tooltip=["stop:N", "route:N", "arrives:N", "window:N", "speed:N"],
    )
    layers = [
        visits.mark_bar(color="#dde2e7", height=9).encode(
            x=alt.X("opens:Q", **time), x2="closes:Q"
        ),
        visits.mark_rule(strokeDash=[2, 2]).encode(x="arrival:Q", x2="start:Q", color=_colour()),
        visits.mark_bar(height=9).encode(x="start:Q", x2="end:Q", color=_colour()),
        visits.mark_tick(thickness=2, size=13, opacity=1).encode(x="arrival:Q", color=_colour()),
    ]
    return alt.LayerChart(layer=layers, height=alt.Step(17))


def _along(name: str, title: str) -> alt.Chart:
    lines = alt.Chart(alt.NamedData(name), height=170).mark_line(strokeWidth=2)
    chart: alt.Chart = lines.encode(
        x=alt.X("km:Q", title="km along the route", axis=alt.Axis(tickCount=6)),
        y=alt.Y("amount:Q", title=title, axis=alt.Axis(tickCount=5)),
        color=_colour(),
        strokeDash=alt.StrokeDash("dash:N", scale=None),
        detail="line:N",
        order="order:Q",
        tooltip=[alt.Tooltip("line:N", title="route")],
    )
    return chart
