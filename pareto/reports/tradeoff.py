"""The report of a front."""

import logging
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from markupsafe import Markup

from pareto.analysis.comparison import compare
from pareto.analysis.doubt import doubt_of
from pareto.analysis.sources import Source, line_up
from pareto.analysis.tradeoff import AVOIDED, PAID, Spot, TradeOff
from pareto.errors import InputError
from pareto.files.tables.writing import Table
from pareto.fronts.views import Course, Figure, Panel, Today, View
from pareto.fronts.wording import figure, summary, warnings_of
from pareto.presentation.model_view import view_of
from pareto.reports.certainty import certainty, range_basis
from pareto.reports.command import command_of
from pareto.reports.figures import MOST_DRAWN, abatement_figure, front_figure, spread_out
from pareto.reports.findings import at_price, first_price, lead, reach, savings
from pareto.reports.options import Options
from pareto.reports.page import render
from pareto.reports.price_tables import cap_table, listed_places, price_table
from pareto.reports.words import Words, lowered

log = logging.getLogger("pareto")

_MOST_IN_OVERVIEW = 120
_MOST_CELLS = 80_000  # of decisions, in all the plans that can be clicked


def tradeoff_report(
    sources: Sequence[Source],
    today_given: str | None,
    remark: str = "",
    carbon_price: float | None = None,
    currency: str = "",
) -> str:
    """The first complete front leads, or else the one with the largest hypervolume."""
    fronts = line_up(sources).fronts
    comparison = compare(*sources) if len(fronts) > 1 else None
    own = [name for name, front in fronts.items() if "solver" in front.attrs]
    if not own:
        raise InputError("A report needs a front that pareto has stored, or an input to solve.")
    volumes = {} if comparison is None else comparison["pooled_hypervolume"].to_series()
    leader = max(
        own, key=lambda name: (fronts[name].attrs["status"] == "complete", volumes.get(name))
    )
    front, labels = fronts[leader], {name: _label(name, each) for name, each in fronts.items()}
    others = {labels[name]: each for name, each in fronts.items() if name != leader}
    trade, view = TradeOff.of(_in_currency(front, currency)), view_of(front)
    words = Words(trade, doubt_of(trade, [fronts[name] for name in own if name != leader]))
    options, today = Options(words, view_of(trade.front), carbon_price), _today(view, today_given)
    shown, further = _shown(options, view), []
    panel, chart, overview = Panel([], None, ""), None, []
    if shown:
        chart = front_figure(options, shown, others, today)
        panel, overview = view_of(trade.front.isel(point=shown)).panel(today), _overview(words)
        further = view.findings(_named(options)) + ([savings(words, today)] if today else [])
    abatement = abatement_figure(words) if trade.steps else None
    background, slider = view.background(currency), _slider(options)
    plans = [_entry(options, place) for place in shown if trade.attained[place]]
    if today and today.decisions is not None:
        x, y = (today.values[column] for column in trade.columns)
        text = words.state(x, y)
        plans.append({"key": "today", "x": x, "y": y, "title": "Today's plan", "text": text})
    alarms = "" if comparison is None else f"{comparison.alarms}\n{comparison.warnings}"
    first = trade.numbers[options.first] if shown else None
    return render(
        "tradeoff.html",
        filter(None, (chart, abatement, *panel.figures, *overview, *background.figures)),
        {"plans": plans, "first": first, "panel": panel.data, "prices": slider},
        title=f"{front.attrs['input']}: {words.names[PAID]} against {words.names[AVOIDED]}",
        certainty=f"{certainty(words)} {remark}",
        findings=lead(options),
        priced=at_price(options, options.price) if slider else None,
        first_price=first_price(words) if slider else None,
        further=further,
        basis=_basis(words, view),
        words=words,
        options=options,
        reach=reach(words) if slider else "",
        chart=chart,
        overview=overview,
        comparison=[] if comparison is None else _comparison(comparison, labels),
        alarms=[*warnings_of(front), *alarms.split("\n")],
        abatement=abatement,
        prices=price_table(words),
        caps=cap_table(words),
        panel=panel,
        panel_script=Markup(panel.script),
        background=background,
        proof=summary(front),
        commands=[command_of(fronts[name]) for name in own],
    )


def _in_currency(front: xr.Dataset, currency: str) -> xr.Dataset:
    """An objective that is paid and has no unit is taken for money, whatever its name."""
    trade, units = TradeOff.of(front), front["unit"].values.astype(object)
    paid = trade.objectives[PAID]
    if not currency:
        if trade.is_paid_in_money and not paid.unit:
            log.warning(f"The {paid.name} has no currency. --currency EUR, say, labels it.")
        return front
    if paid.unit and not trade.is_paid_in_money:
        return front
    if paid.unit and paid.unit.casefold() != currency.casefold():
        raise InputError(
            f"--currency {currency}: the {paid.name} is in {paid.unit}, and pareto converts "
            "nothing. Leave the option out."
        )
    units[trade.columns[PAID]] = currency
    return front.assign_coords(unit=("objective", units))


def _basis(words: Words, view: View) -> list[str]:
    """What someone who quotes the figures must know."""
    trade, (paid, target) = words.trade, words.objectives
    notes = [f"Changes count from {words.baseline}: {words.plan(0)}."] if trade.steps else []
    if trade.steps and trade.values[0, PAID] < 0 and not words.ranges.starts_from_nothing:
        notes.append(f"That {words.names[PAID]} is negative, so percentages are of its size.")
    notes += [range_basis(words)] if trade.steps else []
    if trade.is_paid_in_money and not paid.unit:
        notes.append("Money is in the input's own currency, which it does not name.")
    unit = f"in {target.unit}" if target.unit else "in a unit that it does not name"
    own = f"Emissions are what the model counts as {target.name}, {unit}." * trade.is_about_carbon
    return [*filter(None, [*notes, view.emission_basis() or own])]


def _overview(words: Words) -> list[Figure]:
    trade = words.trade
    places = spread_out(len(trade.points), _MOST_IN_OVERVIEW)
    levels = trade.points[0, AVOIDED] - trade.points[places, AVOIDED]
    joins = [bool(trade.joins[start:end].all()) for start, end in pairwise(places)]
    course = Course(words.progress_title, levels.tolist(), joins)
    return view_of(trade.front.isel(point=places)).overview(course)


def _slider(options: Options) -> list[dict[str, Any]]:
    trade = options.trade
    return [
        at_price(options, price)._asdict() | {"key": trade.numbers[trade.at_price(price)]}
        for price in options.slider_prices
    ]


def _label(name: str, front: xr.Dataset) -> str:
    """A front that was solved for this report has no file name to go by."""
    if name != f"{front.attrs.get('input')}, {front.attrs.get('method')}":
        return name
    return "found by evolution" if front.attrs["status"] == "heuristic" else "exact method"


def _today(view: View, given: str | None) -> Today | None:
    if given is None:
        return None
    try:
        first, second = map(float, given.split(","))
    except ValueError:
        return view.judge(Path(given))
    if not np.isfinite([first, second]).all():
        raise InputError(f"--today {given}: give two finite numbers, or the file of a plan.")
    return Today((first, second))


def _shown(options: Options, view: View) -> list[int]:
    """As many plans as a page can hold, and always those that its text and tables name."""
    trade = options.trade
    most = min(MOST_DRAWN, max(_MOST_CELLS // max(view.cells_a_plan(), 1), 20))
    named = {*map(options.shown, options.by_spot), *map(trade.at_price, options.slider_prices)}
    return sorted(named | listed_places(options.words) | set(spread_out(len(trade.points), most)))


def _title(options: Options, place: int) -> str:
    roles = options.roles(Spot(place))
    return options.words.name(Spot(place)) + f", {lowered(roles)}" * bool(roles)


def _named(options: Options) -> dict[int, str]:
    """The plan that the page opens with and the two ends, by their numbers."""
    trade = options.trade
    places = (options.first, 0, len(trade.points) - 1)
    return {trade.numbers[place]: _title(options, place) for place in places}


def _entry(options: Options, place: int) -> dict[str, Any]:
    trade, (x, y) = options.trade, options.trade.values[place].tolist()
    texts = {"title": _title(options, place), "text": options.words.plan(place)}
    return {"key": trade.numbers[place], "x": x, "y": y} | texts


def _comparison(comparison: xr.Dataset, labels: dict[str, str]) -> Table:
    table: Table = [["front", "plans", "share of the best hypervolume", "seconds"]]
    for name, label in labels.items():
        points, share, seconds = (
            float(comparison[key].sel(front=name)) for key in ("points", "share", "seconds")
        )
        covered = f"{np.floor(1e4 * share + 1e-6) / 100:g}%" if np.isfinite(share) else ""
        table.append(
            [label, f"{points:,.0f}", covered, figure(seconds, 2) if np.isfinite(seconds) else ""]
        )
    return table
