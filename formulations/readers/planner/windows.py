"""A stop's windows, from pairs of columns or from cells that hold both ends."""

import math
import re

from formulations.readers.planner.units import MINUTES
from pareto.files.tables.columns import Column
from pareto.files.tables.records import Records
from pareto.files.tables.sheets import Row
from pareto.files.tables.times import Span, clock_time, read_spans

_OPENS = (
    "earliest,earliest time,ready,ready time,open,opens,opening,window start,tw start,tw early,"
    "time window start,start,start time,from,von,frühestens,début,desde"
)
_CLOSES = (
    "latest,latest time,due,due time,due date,close,closes,closing,window end,tw end,tw late,"
    "time window end,end,end time,to,until,bis,spätestens,fin,hasta"
)
_BOTH = (
    "window,time window,time windows,windows,delivery window,tw,time slot,"
    "delivery hours,zeitfenster,lieferfenster,créneau,tijdvenster"
)


def _numbered(names: str, number: int) -> str:
    """`window start` as `window start 2`, `window 2 start` and `second window start`."""
    ordinal = ("first", "second")[number - 1]
    return ",".join(
        f"{name} {number},{f' {number} '.join(name.rsplit(' ', 1))},{ordinal} {name}"
        if " " in name
        else f"{name} {number},{ordinal} {name}"
        for name in names.split(",")
    )


COLUMNS = (
    Column("earliest", f"{_OPENS},{_numbered(_OPENS, 1)}", MINUTES),
    Column("latest", f"{_CLOSES},{_numbered(_CLOSES, 1)}", MINUTES),
    Column("earliest2", _numbered(_OPENS, 2), MINUTES, refuses_slips=False),
    Column("latest2", _numbered(_CLOSES, 2), MINUTES, refuses_slips=False),
    Column("window", f"{_BOTH},{_numbered(_BOTH, 1)}", refuses_slips=False),
    Column("window2", _numbered(_BOTH, 2), refuses_slips=False),
)
_FIELDS = ("earliest_min", "latest_min", "earliest2_min", "latest2_min")
_ALWAYS = re.compile(r"any|any_?time|all_day|flexible|ganztags|ganztagig")
_NONE: Span = (None, None)


def read_windows(records: Records, row: Row) -> dict[str, float]:
    """The stop's fields, for each end that is given."""
    pairs = [_pair(records, row, ""), _pair(records, row, "2")]
    joined, later = _joined(records, row, "window"), _joined(records, row, "window2")
    key = "window2" if later else "window"
    if later:
        joined = (joined or pairs[:1]) + later
    if len(joined) > 2:
        records.fault(row[0], key, f"makes {len(joined)} windows, but a stop can have two.")
        return {}
    for span, given in zip(joined, pairs, strict=False):
        if any(end not in (None, other) for end, other in zip(given, span, strict=True)):
            words = f"{_shown(span)} contradicts {_shown(given)} in the same row. Keep one."
            records.fault(row[0], key, words)
    spans = [span for span in joined + pairs[len(joined) :] if span != _NONE]
    spans.sort(key=lambda span: span[0] or 0)
    if len(spans) == 2 and (spans[0][1] is None or (spans[1][0] or 0) < spans[0][1]):
        records.fault(
            row[0],
            key if len(joined) == 2 else "earliest2",
            f"the windows {_shown(spans[0])} and {_shown(spans[1])} overlap. "
            "The second must open after the first has closed.",
        )
    ends = (end for span in spans for end in span)
    return {field: end for field, end in zip(_FIELDS, ends, strict=False) if end is not None}


def _pair(records: Records, row: Row, number: str) -> Span:
    opens, closes = (records.time_of_day(row, key + number) for key in ("earliest", "latest"))
    if any(end is not None and math.isnan(end) for end in (opens, closes)):
        return _NONE
    if number and opens is None and closes is not None:
        records.fault(row[0], "latest2", "closes a second window that has no earliest2.")
        return _NONE
    return _in_order(records, row, "latest" + number, (opens, closes))


def _joined(records: Records, row: Row, key: str) -> list[Span]:
    if records.is_blank(row, key) or _ALWAYS.fullmatch(records.word(row, key)):
        return []
    if not (spans := read_spans(text := records.text(row, key))):
        records.fault(
            row[0],
            key,
            f"{text[:40]!r} is not clearly a window. Write it like 08:00-12:00, "
            "or two like 08:00-12:00 | 14:00-17:00.",
        )
    return [_in_order(records, row, key, span) for span in spans]


def _in_order(records: Records, row: Row, key: str, span: Span) -> Span:
    opens, closes = span
    if opens is not None and closes is not None and closes < opens:
        records.fault(
            row[0],
            key,
            f"{clock_time(closes)} is before the earliest time, {clock_time(opens)}. "
            "For a time after midnight, count on: 25:30.",
        )
    return span


def _shown(span: Span) -> str:
    return "-".join("" if end is None else clock_time(end) for end in span)
