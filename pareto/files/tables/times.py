"""Times of day, as people type them and as Excel stores them."""

import datetime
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
