"""The charts of one plan in a report, and the data from which the page fills them."""

import math
from importlib.resources import files
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from formulations.evaluation.course import SLACK
from formulations.model.instance import Instance
from formulations.model.sites import Stop
from formulations.model.vehicle import Vehicle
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
            "windows": [
                [opens, closes if closes < math.inf else None]
                for opens, closes in getattr(site, "windows", ())
            ],
            "service": getattr(site, "service_min", 0),
            "fuels": getattr(site, "fuels", ()),
        }
        for site, (x, y) in zip(instance.sites, km.round(3).tolist(), strict=True)
    ]
    for depot in instance.depots:
        sites[instance.places[depot.name]]["kind"] = "depot"
    vehicles = [
        {
            "name": vehicle.name,
            "count": vehicle.count,
            "depot": instance.places[instance.depot_of(vehicle).name],
            "rest": vehicle.break_min,
            "tanks": [
                [t.fuel, t.unit, t.size if t.size < math.inf else None] for t in vehicle.tanks
            ],
        }
        for vehicle in instance.vehicles
    ]
    data = {"sites": sites, "vehicles": vehicles, "routes": list(routes), "plans": plans}
    has_tanks = any(t.size < math.inf for v in instance.active_vehicles for t in v.tanks)
    crosses = " Stops that are left out are red." * any(
        stop.skip_cost is not None for stop in instance.customers
    )
    rests = " Black bars are breaks." * any(v.break_min for v in instance.active_vehicles)
    bars = f"Grey bars are the windows; marks are the arrivals.{rests}"
    figures = [
        Figure("Routes", drawn.caption + crosses, _map(sites, km), "square"),
        Figure("Schedule", bars, _schedule()),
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
    """Each plan as its routes' numbers. A route is its vehicle, its start and its legs."""
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(instance.vehicles)}
    numbers = np.stack([front[name].values for name in _NUMBERS], axis=-1)
    numbers = np.where(np.isfinite(numbers), numbers, 0).round(2)
    names = (
        "route",
        "vehicle",
        "destination",
        "fuel",
        "arrival_min",
        "driver_break",
        "sets_out_min",
    )
    blank = np.full(front["route"].shape, "")
    tables = ((front[name].values if name in front else blank).tolist() for name in names)
    plans = []
    for figures, *columns in zip(numbers, *tables, strict=True):
        driven: dict[int, list[Any]] = {}
        for row, *leg in zip(figures.tolist(), *columns, strict=True):
            route, name, end, fuel, arrival, pause, sets_out = leg
            if route < 0:
                continue
            vehicle, place = instance.vehicles[kinds[name]], instance.places[end]
            if route not in driven:
                leaves = row[_NUMBERS.index("departure_min")]
                driven[route] = [kinds[name], _start(instance, vehicle, sets_out, leaves)]
            ready = arrival + (vehicle.break_min or 0) * (pause == "before")
            tank = [t.fuel for t in vehicle.tanks].index(fuel)
            driven[route].append((place, tank, *row, pause, _is_late(instance, place, ready)))
        plans.append([routes.setdefault(tuple(each), len(routes)) for each in driven.values()])
    return plans


def _start(instance: Instance, vehicle: Vehicle, stored: float | str, leaves: float) -> float:
    if isinstance(stored, float):
        return round(stored, 2)
    if instance.may_leave_late:
        return leaves - vehicle.preparation_min
    return instance.depot_of(vehicle).earliest_min


def _is_late(instance: Instance, place: int, ready: float) -> int:
    is_customer = 0 < place < len(instance.stops)
    return int(is_customer and ready > instance.stops[place].windows[-1][1] + SLACK)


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
    dots = [{key: site[key] for key in ("name", "kind", "x", "y")} for site in sites]
    marks = alt.Chart({"values": dots}).encode(**place, tooltip=["name:N", "kind:N"])
    key = alt.Legend(title=None, orient="bottom-left", direction="horizontal", offset=0)
    layers = [
        lines.encode(
            **place, color=_colour(), detail="route:N", order="order:Q", tooltip=["route:N"]
        ),
        arrows.encode(**place, color=_colour(), angle=alt.Angle("angle:Q", scale=None)),
        marks.mark_point(fill="white", stroke="#222", size=60 if few else 22, opacity=1).encode(
            shape=alt.Shape("kind:N", scale=shapes, legend=key)
        ),
        marks.transform_filter("datum.kind == 'depot'").mark_square(
            color="#222", size=70, opacity=1
        ),
        alt.Chart(alt.NamedData("skipped"))
        .mark_point(filled=True, color="#c62828", size=70, opacity=1)
        .encode(**place, tooltip=["name:N"]),
    ]
    named: list[int] = []
    depots = [k for k, site in enumerate(sites) if site["kind"] == "depot"]
    for k in (
        *depots,
        *range(len(sites) * few),
    ):  # names that would overlap are left to the tooltip
        if not (np.abs(km[named] - km[k]) < reach * np.array([0.25, 0.06])).all(axis=1).any():
            named.append(k)
    labels = alt.Chart({"values": [dots[k] for k in named]}).mark_text(
        dy=-11, fontSize=11, limit=110
    )
    layers.append(labels.encode(**place, text="name:N"))
    return alt.LayerChart(layer=layers, height="container")


def _schedule() -> alt.LayerChart:
    # On top, where it shows before a long schedule is scrolled.
    axis = alt.Axis(labelExpr=_CLOCK, tickMinStep=0.5, tickCount=6, grid=True, orient="top")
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
    windows = visits.mark_bar(color="#dde2e7", height=9)
    layers = [
        windows.encode(x=alt.X("opens:Q", **time), x2="closes:Q"),
        windows.encode(x="opens2:Q", x2="closes2:Q"),
        visits.mark_bar(color="#222", height=5).encode(x="rests:Q", x2="rested:Q"),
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
