"""The charts of a trade-off: the front with its landmarks, and the abatement cost curve."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from pareto.analysis.tradeoff import PAID, TradeOff
from pareto.fronts.views import Figure, Today
from pareto.reports.findings import Words

BLUE, ORANGE, RED = "#0b5fa5", "#e07b00", "#c2185b"
_PALE = ("#b5e3d1", "#d5caf2", "#e2d2bf")
MOST_DRAWN = 1500


def spread_out(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()))


def front_figure(
    words: Words, shown: list[int], others: Mapping[str, xr.Dataset], today: Today | None
) -> Figure:
    trade, scale = words.trade, alt.Scale(zero=False, padding=26, nice=False)
    place: dict[str, Any] = {
        key: kind(
            f"{key}:Q",
            title=words.title(axis),
            scale=scale,
            axis=alt.Axis(tickCount=6, format=",.7~r"),
        )
        for axis, (key, kind) in enumerate((("x", alt.X), ("y", alt.Y)))
    }
    priced, capped = f"best at some {words.price}", "best only under a cap"
    looks = {priced: ("circle", BLUE), capped: ("diamond", ORANGE)}
    looks |= {name: ("square", _PALE[k % 3]) for k, name in enumerate(others)}
    names, dots = [objective.name for objective in words.objectives], []
    for name, front in others.items():  # larger and behind, so that a shared plan shows both
        values = front["value"].sel(objective=names).values
        picked = values[spread_out(len(values), 300)].tolist()
        size = 2.4 * _size(len(picked))
        dots += [{"x": x, "y": y, "plan": "", "kind": name, "size": size} for x, y in picked]
    for kind, flags in ((capped, trade.needs_cap), (priced, trade.attained & ~trade.needs_cap)):
        places = [k for k in shown if flags[k]]
        mark = {"kind": kind, "size": _size(len(places))}
        dots += [_at(trade, k) | mark | {"plan": trade.numbers[k]} for k in places]
    kinds = [kind for kind in looks if any(dot["kind"] == kind for dot in dots)]
    shapes, colours = ([looks[kind][part] for kind in kinds] for part in range(2))
    key = alt.Legend(title=None, orient="bottom", columns=2)
    marks = alt.Chart({"values": dots}).mark_point(filled=True, opacity=0.95, cursor="pointer")
    lines = [
        _at(trade, k) | {"x2": trade.values[k + 1, 0], "y2": trade.values[k + 1, 1]}
        for k in np.flatnonzero(trade.joins).tolist()
    ]
    open_ends = [_at(trade, k) for k in np.flatnonzero(~trade.attained).tolist()]
    layers = [
        alt.Chart({"values": lines})
        .mark_rule(color=BLUE, strokeWidth=2)
        .encode(**place, x2="x2:Q", y2="y2:Q"),
        alt.Chart({"values": open_ends})
        .mark_point(fill="white", stroke=BLUE, opacity=1)
        .encode(**place),
        marks.encode(
            **place,
            color=alt.Color("kind:N", scale=alt.Scale(domain=kinds, range=colours), legend=key),
            shape=alt.Shape("kind:N", scale=alt.Scale(domain=kinds, range=shapes), legend=key),
            size=alt.Size("size:Q", scale=None, legend=None),
            tooltip=[
                "plan:N",
                *(alt.Tooltip(f"{k}:Q", title=place[k]["title"], format=",.7~r") for k in "xy"),
            ],
        ),
        alt.Chart(alt.NamedData("picked"))
        .mark_point(size=330, color="#222", opacity=1)
        .encode(**place),
        *(layer.encode(**place) for layer in _landmarks(words, today)),
    ]
    caption = "Each mark is a plan that no other beats on both counts. Click one to see it below."
    if len(shown) < len(trade.points):
        caption += f" {len(shown):,} of the {len(trade.points):,} plans are drawn."
    if open_ends:
        caption += " A hollow mark ends a line, but is itself beaten."
    return Figure(
        "The choices",
        caption,
        alt.LayerChart(layer=layers, height=330 if len(dots) > 2 or today else 120),
        "wide",
    )


def _size(count: int) -> float:
    return float(np.clip(5000 / max(count, 1), 28, 85))


def _at(trade: TradeOff, place: int) -> dict[str, Any]:
    return dict(zip("xy", trade.values[place].tolist(), strict=True))


def _landmarks(words: Words, today: Today | None) -> list[alt.Chart]:
    """Labels stand clear of the front: beyond its two ends, and on the good side of its knee."""
    trade, layers = words.trade, []
    across, up = (objective.sign for objective in words.objectives)
    labels = {0: (words.ends[0], 0.0, up)} if trade.steps else {}
    if trade.steps:
        labels[trade.steps[-1].end] = (words.ends[1], 0.0, -up)
    if trade.knee is not None:
        labels[trade.knee] = ("knee", -across, 0)
    for place, (text, sideways, upwards) in labels.items():
        leaning = sideways or (across if place == 0 else -across)
        layers.append(
            alt.Chart({"values": [_at(trade, place) | {"text": text}]})
            .mark_text(
                align="left" if leaning > 0 else "right",
                dx=15 * sideways or -10 * leaning,
                dy=-16 * upwards,
                fontSize=13,
                fontWeight="bold",
            )
            .encode(text="text:N")
        )
    if today:
        x, y = (today.values[column] for column in trade.columns)
        mark = alt.Chart({"values": [{"x": x, "y": y}]})
        layers.append(mark.mark_point(shape="square", filled=True, size=110, color=RED, opacity=1))
        layers.append(
            mark.mark_text(text="today", dy=-16, color=RED, fontSize=13, fontWeight="bold")
        )
    return layers


def abatement_figure(words: Words) -> Figure:
    trade, target = words.trade, words.objectives[1]
    prices = [step.price for step in trade.steps]
    is_steep = prices[-1] > 15 * prices[0] > 0
    floor = 10 ** np.floor(np.log10(prices[0] / 1.5)) if is_steep else 0
    rows = [
        {
            "from": trade.points[0, 1] - trade.points[step.start, 1],
            "to": trade.points[0, 1] - trade.points[step.end, 1],
            "price": step.price,
            "floor": floor,
            "plan": trade.numbers[step.end],
        }
        for step in trade.steps
    ]
    bars = alt.Chart({"values": rows}, height=240).mark_rect(
        color="#5b97cc", stroke=BLUE, strokeWidth=0.7
    )
    amount = f"{words.names[1]} {words.done}" + f" ({target.unit})" * bool(target.unit)
    chart = bars.encode(
        x=alt.X("from:Q", title=amount, axis=alt.Axis(tickCount=6, grid=False)),
        x2="to:Q",
        y=alt.Y(
            "price:Q",
            title=words.rate,
            scale=alt.Scale(type="log" if is_steep else "linear"),
            axis=alt.Axis(tickCount=5, format=",~r"),
        ),
        y2="floor:Q",
        tooltip=[
            alt.Tooltip("plan:N", title="leads to plan"),
            alt.Tooltip("price:Q", format=",.4~r"),
        ],
    )
    caption = (
        f"The marginal abatement cost, from the plan with the {words.ends[PAID]}. Each bar "
        f"is one change of plan: its width is the amount {words.done}, and its height the price."
    )
    caption += " The scale is logarithmic." * is_steep
    return Figure(f"What each further {trade.lot.words} costs", caption, chart, "wide")
