"""The columns of the fleet that rule a driver's day."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from formulations.readers.planner.units import HOURS, KM, MINUTES
from pareto.errors import unknown
from pareto.files.tables.columns import Column
from pareto.files.tables.records import Records, folded
from pareto.files.tables.sheets import Row
from pareto.files.tables.times import read_moment

Choice = TypeVar("Choice")


def _rule(key: str, names: str, units: Mapping[str, float] | None = None) -> Column:
    return Column(key, names, units or {}, refuses_slips=False)


COLUMNS = (
    _rule("departure", "departs,leaves,abfahrt"),
    _rule(
        "max_shift_h",
        "max shift,maximum shift,shift limit,shift length,max shift length,max duration,"
        "max route duration,max working time,max working,max hours,max schicht,"
        "schichtlänge,max arbeitszeit",
        HOURS,
    ),
    _rule(
        "max_km",
        "max distance,maximum distance,distance limit,km limit,max daily distance,max km per day,"
        "max strecke",
        KM,
    ),
    _rule("break_after_h", "break after,break every,drive before break,pause nach", HOURS),
    _rule("break_min", "break,break duration,break length,pause,pausendauer", MINUTES),
    _rule("depot", "home depot,start depot,depot name,base,home base,lager,depósito"),
    _rule("returns", "return,return to depot,returns to depot,round trip,rückkehr"),
    _rule("reloads", "max reloads,reload,reloading,nachladen"),
)
_DEPARTURES = {"opening": "opening", "free": "free", "flexible": "free", "frei": "free"}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "ja", "wahr", "oui", "vrai", "si"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux", "nee"), False),
}
_UNLIMITED = ("unlimited", "no_limit", "any", "inf")
_MOST_H_WITH_NO_UNIT = 24


def read_rules(records: Records, row: Row, depots: Sequence[str], customers: int) -> dict[str, Any]:
    limits = {key: _limit(records, row, key) for key in ("max_shift_h", "max_km")}
    for key in (key for key, value in limits.items() if value == 0):
        records.fault(row[0], key, "must be above 0, or empty for no limit.")
    rules = {
        **limits,
        **_break(records, row),
        "departure": _choice(records, row, "departure", _DEPARTURES, ("opening", "free")),
        "returns": _choice(records, row, "returns", _ANSWERS, ("yes", "no")),
        "depot": _depot(records, row, depots),
        "reloads": _reloads(records, row, customers),
    }
    return {key: value for key, value in rules.items() if value is not None}


def _limit(records: Records, row: Row, key: str) -> float | None:
    if records.word(row, key) in _UNLIMITED:
        return None
    if not key.endswith("_h"):
        return records.number(row, key)
    if (moment := read_moment(records.cell(row, key))) and not moment[1]:
        return moment[0] / 60
    hours = records.number(row, key)
    if hours and hours > _MOST_H_WITH_NO_UNIT and not records.found[key][1].unit:
        records.fault(
            row[0],
            key,
            f"{hours:g} may be hours or minutes. Call the column {key} or {key[:-1]}min.",
        )
    return hours


def _break(records: Records, row: Row) -> dict[str, float | None]:
    pair = {
        "break_after_h": _limit(records, row, "break_after_h") or None,
        "break_min": records.minutes(row, "break_min") or None,
    }
    for key, other in (pair, reversed(pair)):
        if (value := pair[key]) and not math.isnan(value) and not pair[other]:
            words = f"needs {other} above 0 in the same row, as in 45 minutes after 4.5 hours."
            records.fault(row[0], key, words)
    return pair


def _choice(
    records: Records, row: Row, key: str, choices: Mapping[str, Choice], valid: Sequence[str]
) -> Choice | None:
    if records.is_blank(row, key):
        return None
    if (word := records.text(row, key).casefold().removesuffix(".0")) not in choices:
        words = f"{records.text(row, key)[:40]!r} is neither {' nor '.join(valid)}."
        records.fault(row[0], key, words)
    return choices.get(word)


def _depot(records: Records, row: Row, depots: Sequence[str]) -> str | None:
    names, text = {folded(name): name for name in depots}, records.text(row, "depot")
    if any(depots) and folded(text) not in names and not records.is_blank(row, "depot"):
        records.fault(row[0], "depot", str(unknown("depot", text, depots)))
    return names.get(folded(text))


def _reloads(records: Records, row: Row, customers: int) -> int | None:
    word = records.word(row, "reloads")
    if word in _UNLIMITED or (word.isalpha() and word in _ANSWERS):
        return max(customers - 1, 0) * _ANSWERS.get(word, True)
    return records.whole_number(row, "reloads")
