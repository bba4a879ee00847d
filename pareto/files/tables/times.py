"""Times of day, as people type them and as Excel stores them."""

import datetime
import math
import re
import warnings

from pareto.files.tables.sheets import Cell

_CLOCK = re.compile(
    r"(\d{1,2})\s?[:h]\s?([0-5]\d)?(?::([0-5]\d)(?:[.,]\d+)?)?(?:\s?(?:h|uhr|hrs?))?", re.IGNORECASE
)
_HAS_A_TIME = re.compile(r"\d:\d\d|\d\s?[ap]\.?\s?m\b", re.IGNORECASE)
_NO_DAY = datetime.datetime(1899, 12, 30)  # Excel's day 0
_FIRST_DAY = datetime.date(1900, 1, 1)

Moment = tuple[float, datetime.date | None]  # minutes after midnight, and the day if it has one
Span = tuple[float | None, float | None]  # its start and its end, where it has them

_BETWEEN_SPANS = re.compile(r"[,;|/&+]|\b(?:and|or|und|oder|et|ou)\b")
_BETWEEN_ENDS = re.compile(r"[-\u2010-\u2015\u2212~]+|\b(?:to|until|till|before|by|bis|à)\b")
_FROM = re.compile(r"^(?:from|after|von|ab|de)\b")
_SHORT = re.compile(r"(\d{1,2}?)(?:\.?([0-5]\d))?(?:\s?(?:h|uhr))?")  # 8, 8.30 and 0830
_HALF_DAY = re.compile(r"[ap]\.?\s?m\b")
_FIRST_PLAIN_HOUR = 5  # before it, a plain hour more likely means the afternoon


def clock_time(minutes: float) -> str:
    """To the nearest minute. The hours go on past 24."""
    hours, rest = divmod(math.floor(minutes + 0.5), 60)
    return f"{hours:02d}:{rest:02d}"


def read_spans(text: str) -> list[Span]:
    """The spans in a text such as `8:00-12:00, 14:00-17:00`; none unless all of it is clear."""
    spaced = re.sub(r"(:\d\d)\s+(?=\d)", r"\1,", text[:200].lower())
    try:
        return [_span(part.strip()) for part in _BETWEEN_SPANS.split(spaced) if part.strip()]
    except ValueError:
        return []


def _span(text: str) -> Span:
    parts = [part.strip() for part in _BETWEEN_ENDS.split(_FROM.sub("", text))]
    first, last = [*parts, ""] if len(parts) == 1 and _FROM.match(text) else parts
    start, end = _end(first), _end(last)
    if not (first and last) and _SHORT.fullmatch(first or last or "0"):
        raise ValueError(text)
    if start is not None and end is not None:
        if _HALF_DAY.search(last) and not _HALF_DAY.search(first):  # 1-3 pm
            return start + 720 * (start + 720 <= end), end
        if first.isdecimal() and first[0] != "0" and start < 60 * _FIRST_PLAIN_HOUR:
            raise ValueError(text)
    return start, end


def _end(text: str) -> float | None:
    if short := _SHORT.fullmatch(text):
        return 60 * int(short[1]) + int(short[2] or 0)
    if text and not ((moment := read_moment(text)) and not moment[1]):
        raise ValueError(text)
    return moment[0] if text and moment else None


def read_moment(cell: Cell) -> Moment | None:
    """None if the cell is not written as a time."""
    if isinstance(cell, datetime.timedelta):
        return round(cell.total_seconds()) / 60, None
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(_NO_DAY, cell)
    elif isinstance(cell, str):
        if clock := _CLOCK.fullmatch(cell):
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return 60 * hours + minutes + seconds / 60, None
        cell = _parsed(cell)
    if not isinstance(cell, datetime.datetime):
        return None
    after_midnight = round(
        3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    )
    if cell.date() == _FIRST_DAY:  # 24:00 and later
        return 1440 + after_midnight / 60, None
    return after_midnight / 60, cell.date() if cell.year > 1904 else None


def _parsed(text: str) -> datetime.datetime | None:
    from dateutil import parser

    # dateutil would take the second half of 8:00-12:00 for a time zone.
    if (
        len(text) > 40
        or len(re.findall(r"\d:\d\d(?::\d\d)?", text)) > 1
        or not _HAS_A_TIME.search(text)
    ):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # of a word that it takes for a time zone
            parsed: datetime.datetime = parser.parse(" ".join(text.split()), default=_NO_DAY)
    except (ValueError, OverflowError, ArithmeticError, Warning):
        return None
    return parsed if parsed.tzinfo is None else None
