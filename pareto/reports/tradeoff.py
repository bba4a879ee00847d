"""The report of a front."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from markupsafe import Markup

from pareto.analysis.comparison import compare
from pareto.analysis.sources import Source, line_up
from pareto.analysis.tradeoff import AVOIDED, PAID, TradeOff
from pareto.errors import InputError
from pareto.files.tables.writing import Table
from pareto.fronts.views import Panel, Today, View
from pareto.fronts.wording import figure, summary, warnings_of
from pareto.presentation.model_view import view_of
from pareto.reports.command import command_of
from pareto.reports.figures import MOST_DRAWN, abatement_figure, front_figure, spread_out
from pareto.reports.findings import Words, certainty, findings, savings
from pareto.reports.page import render

_MOST_ROWS = 12
_MOST_CELLS = 80_000  # of decisions, in all the plans that can be clicked


def tradeoff_report(sources: Sequence[Source], today_given: str | None, remark: str = "") -> str:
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
    trade, view = TradeOff.of(front), view_of(front)
    words, today = Words(trade), _today(view, today_given)
    shown, answers = _shown(trade, view), findings(words)
    panel, chart = Panel([], None, ""), None
    if shown:
        others = {labels[name]: each for name, each in fronts.items() if name != leader}
        chart = front_figure(words, shown, others, today)
        panel = view_of(trade.front.isel(point=shown)).panel(today)
        answers += view.findings(_named(words))
        answers += [savings(words, today)] if today else []
    abatement, background = abatement_figure(words) if trade.steps else None, view.background()
    plans = [_entry(words, place) for place in shown if trade.attained[place]]
    if today and today.decisions is not None:
        x, y = (today.values[column] for column in trade.columns)
        text = f"{words.names[0]} {words.level(0, x)}, {words.names[1]} {words.level(1, y)}"
        plans.append({"key": "today", "x": x, "y": y, "title": "Today's plan", "text": text})
    alarms = "" if comparison is None else f"{comparison.alarms}\n{comparison.warnings}"
    first = trade.numbers[0 if trade.knee is None else trade.knee] if shown else None
    return render(
        "tradeoff.html",
        filter(None, (chart, abatement, *panel.figures, *background.figures)),
        {"plans": plans, "first": first, "panel": panel.data},
        title=f"{front.attrs['input']}: {words.names[PAID]} against {words.names[AVOIDED]}",
        certainty=f"{certainty(trade)} {remark}",
        findings=answers,
        words=words,
        chart=chart,
        comparison=[] if comparison is None else _comparison(comparison, labels),
        alarms=[*warnings_of(front), *alarms.split("\n")],
        abatement=abatement,
        prices=_prices(words),
        caps=_caps(words),
        panel=panel,
        panel_script=Markup(panel.script),
        background=background,
        proof=summary(front),
        commands=[command_of(fronts[name]) for name in own],
    )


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


def _shown(trade: TradeOff, view: View) -> list[int]:
    """As many plans as a page can hold, and always those that its text and tables name."""
    most = min(MOST_DRAWN, max(_MOST_CELLS // max(view.cells_a_plan(), 1), 20))
    named = {*_priced_rows(trade), *_capped_rows(trade), *[trade.knee or 0] * bool(trade.steps)}
    return sorted(named | set(spread_out(len(trade.points), most)))


def _title(words: Words, place: int) -> str:
    trade = words.trade
    roles = {0: f", the {words.ends[0]}", len(trade.points) - 1: f", the {words.ends[1]}"}
    role = (roles | {trade.knee or -1: ", the knee"}).get(place, "") * bool(trade.steps)
    return f"Plan {trade.numbers[place]}{role}"


def _named(words: Words) -> dict[int, str]:
    """The plans that the findings speak of, by their numbers."""
    trade = words.trade
    places = (trade.knee or 0, 0, len(trade.points) - 1)
    return {trade.numbers[place]: _title(words, place) for place in places}


def _entry(words: Words, place: int) -> dict[str, Any]:
    trade, (x, y), title = words.trade, words.trade.values[place].tolist(), _title(words, place)
    return {"key": trade.numbers[place], "x": x, "y": y, "title": title, "text": words.plan(place)}


def _priced_rows(trade: TradeOff) -> list[int]:
    corners = [0, *(step.end for step in trade.steps)] if trade.steps else []
    return [corners[k] for k in spread_out(len(corners), _MOST_ROWS)]


def _capped_rows(trade: TradeOff) -> list[int]:
    places = np.flatnonzero(trade.needs_cap).tolist()
    return [places[k] for k in spread_out(len(places), _MOST_ROWS)]


def _prices(words: Words) -> tuple[Table, int]:
    """The rows, and how many there would be in all."""
    trade = words.trade
    low = {0: 0.0} | {step.end: step.price for step in trade.steps}
    high = {step.start: figure(step.price, 4) for step in trade.steps}
    rows = [
        [trade.numbers[k], figure(low[k], 4), high.get(k, "any"), *_levels(words, k)]
        for k in _priced_rows(trade)
    ]
    return [["plan", "from", "up to", words.title(0), words.title(1)], *rows], len(low)


def _caps(words: Words) -> tuple[Table, int]:
    trade = words.trade
    rows = [
        [trade.numbers[k], *_levels(words, k), figure(trade.step(0, k).price, 4)]
        for k in _capped_rows(trade)
        if k
    ]
    header = ["plan", words.title(0), words.title(1), "average price"]
    return [header, *rows], int(trade.needs_cap.sum())


def _levels(words: Words, place: int) -> list[str]:
    return [words.number(axis, words.trade.values[place, axis]) for axis in range(2)]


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
