"""The charts of a trade-off: the front with its landmarks, and the abatement cost curve."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import xarray as xr

from pareto.analysis.tradeoff import AVOIDED, PAID, TradeOff
from pareto.arrays import Floats
from pareto.fronts.views import OBSTACLE, PLACED, Figure, Today
from pareto.fronts.wording import between
from pareto.presentation.charts.layers import chart_of, profiles
from pareto.presentation.charts.palette import BLACK, BLUE, ORANGE, SKY
from pareto.reports.options import Options
from pareto.reports.words import Words

_PALE = ("#b5e3d1", "#d5caf2", "#e2d2bf")
_GREY = "#8a949e"
MOST_DRAWN = 1500


def spread_out(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()))


def front_figure(
    options: Options, shown: list[int], others: Mapping[str, xr.Dataset], today: Today | None
) -> Figure:
    words, trade, scale = (
        options.words,
        options.trade,
        alt.Scale(zero=False, padding=30, nice=False),
    )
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
    needs_cap = trade.needs_cap
    if words.doubt:  # which of the plans a price selects is then within the doubt
        priced, needs_cap = "plan found", np.zeros_like(needs_cap)
    looks = {priced: ("circle", BLUE), capped: ("diamond", ORANGE)}
    looks |= {name: ("square", _PALE[k % 3]) for k, name in enumerate(others)}
    names, dots = [objective.name for objective in words.objectives], []
    for name, front in others.items():  # larger and behind, so that a shared plan shows both
        values = front["value"].sel(objective=names).values
        picked = values[spread_out(len(values), 300)].tolist()
        size = 2.4 * _size(len(picked))
        dots += [{"x": x, "y": y, "plan": "", "kind": name, "size": size} for x, y in picked]
    for kind, flags in ((capped, needs_cap), (priced, trade.attained & ~needs_cap)):
        places = [k for k in shown if flags[k]]
        mark = {"kind": kind, "size": _size(len(places))}
        dots += [_at(trade, k) | mark | {"plan": trade.numbers[k]} for k in places]
    kinds = [kind for kind in looks if any(dot["kind"] == kind for dot in dots)]
    shapes, colours = ([looks[kind][part] for kind in kinds] for part in range(2))
    is_plain = words.doubt and len(kinds) == 1
    key = None if is_plain else alt.Legend(title=None, orient="bottom", columns=2)
    marks = alt.Chart({"values": dots}).mark_point(
        filled=True, opacity=0.95, cursor="pointer", style=OBSTACLE
    )
    lines = [
        _at(trade, k) | {"x2": trade.values[k + 1, 0], "y2": trade.values[k + 1, 1]}
        for k in np.flatnonzero(trade.joins).tolist()
    ]
    open_ends = [_at(trade, k) for k in np.flatnonzero(~trade.attained).tolist()]
    shade = _unexplored(words)
    layers = [
        *(layer.encode(**place, y2="y2:Q") for layer in shade),
        alt.Chart({"values": lines})
        .mark_rule(color=BLUE, strokeWidth=2, style=[OBSTACLE] * bool(lines))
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
        .mark_point(size=330, color="#222", opacity=1, aria=False)
        # Not as fields, or each click would renew the scales and so redraw every mark.
        .encode(**{k: alt.value(alt.expr(f"scale('{k}', datum.{k})")) for k in "xy"}),
        *(layer.encode(**place) for layer in _landmarks(options, today)),
    ]
    caption = f"Each mark is a plan that no other{words.found} beats on both counts."
    if shade and words.doubt:
        caption += (
            " The grey area is unexplored: any better plan lies in it, or beyond its ends."
            if words.doubt.basis == "bound"
            else " The grey band is the margin that the ranges allow for. It is no proof."
        )
    if len(shown) < len(trade.points):
        caption += f" {len(shown):,} of the {len(trade.points):,} plans are drawn."
    if open_ends:
        caption += " A hollow mark ends a line, but is itself beaten."
    return Figure(
        "The choices",
        caption,
        alt.LayerChart(layer=layers, height=330 if len(dots) > 1 or today or shade else 120),
        "wide",
    )


def _size(count: int) -> float:
    return float(np.clip(5000 / max(count, 1), 28, 85))


def _at(trade: TradeOff, place: int) -> dict[str, Any]:
    return dict(zip("xy", trade.values[place].tolist(), strict=True))


def _unexplored(words: Words) -> list[alt.Chart]:
    """Between the plans and the doubt's edge, but not so far that the plans are squeezed."""
    if not words.doubt or words.doubt.share <= 0:
        return []
    found, edge = words.trade.outline, words.doubt.edge
    best, worst = found.points.min(axis=0), found.points.max(axis=0)
    extent = np.where(worst > best, worst - best, np.abs(best - edge.points.min(axis=0)))
    first, heights = profiles([edge, found], worst + 0.03 * extent)
    floor, (across, up) = best - extent, (objective.sign for objective in words.objectives)
    x: Floats = across * np.maximum(first, floor[PAID])
    y, y2 = (
        up * np.maximum(each, floor[AVOIDED]) for each in (heights[0], np.max(heights, axis=0))
    )
    order = slice(None, None, int(across))  # Vega's sort keeps ties in the order given
    area = chart_of(x=x[order], y=y[order], y2=y2[order])
    return [area.mark_area(color=_GREY, opacity=0.3, description="unexplored")]


def _landmarks(options: Options, today: Today | None) -> list[alt.Chart]:
    trade, labels = options.trade, []
    signs = [objective.sign for objective in trade.objectives]
    for spot, named in options.by_spot.items():
        if text := ", ".join(option.label for option in named if option.label):
            x, y = (trade.at(spot) * signs).tolist()
            labels.append({"x": x, "y": y, "text": text})
    rings = alt.Chart({"values": list(labels)})
    layers = [rings.mark_point(size=130, color=BLACK, strokeWidth=1, opacity=1, aria=False)]
    if today:
        x, y = (today.values[column] for column in trade.columns)
        labels.insert(0, {"x": x, "y": y, "text": "today"})
        mark = alt.Chart({"values": labels[:1]})
        layers.append(mark.mark_point(shape="cross", filled=True, size=130, color=BLACK, opacity=1))
    texts = alt.Chart({"values": labels}).mark_text(style=PLACED, fontSize=13, fontWeight="bold")
    return [*layers, texts.encode(text="text:N")]


def abatement_figure(words: Words) -> Figure:
    trade, stretches = words.trade, words.ranges.stretches
    prices = [step.price for step, _ in stretches]
    is_steep = prices[-1] > 15 * prices[0] > 0
    lowest = max(stretches[0].price.low, prices[0] / 10)
    floor = 10 ** np.floor(np.log10(lowest / 1.5)) if is_steep else 0
    rows = [
        {
            "from": trade.points[0, 1] - trade.points[step.start, 1],
            "to": trade.points[0, 1] - trade.points[step.end, 1],
            "low": max(price.low, floor),
            "high": price.high,
            "floor": floor,
            "price": between(*price, digits=4),
            "plan": trade.numbers[step.end],
        }
        for step, price in stretches
    ]
    bars = alt.Chart({"values": rows}).encode(
        x=alt.X("from:Q", title=words.progress_title, axis=alt.Axis(tickCount=6, grid=False)),
        x2="to:Q",
        y=alt.Y(
            "low:Q",
            title=words.rate,
            scale=alt.Scale(type="log" if is_steep else "linear"),
            axis=alt.Axis(tickCount=5, format=",~r"),
        ),
        tooltip=[alt.Tooltip("plan:N", title="leads to plan"), "price:N"],
    )
    layers = [bars.mark_rect(color=SKY, stroke=BLUE, strokeWidth=0.7).encode(y2="floor:Q")]
    caption = f"The marginal abatement cost, from {words.baseline}. A bar's width is the amount "
    if words.doubt:
        layers.append(bars.mark_rect(color=_GREY, opacity=0.3, stroke="#444").encode(y2="high:Q"))
        caption += (
            f"{words.done}, and its price lies in the grey part. Steps whose prices cannot be told "
            "apart are merged."
        )
    else:
        caption += f"{words.done} by one change of plan, and its height is the price."
    caption += " The scale is logarithmic." * is_steep
    chart = alt.LayerChart(layer=layers, height=240)
    return Figure(f"What each further {trade.lot.words} costs", caption, chart, "wide")
