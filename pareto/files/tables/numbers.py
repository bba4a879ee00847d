"""Numbers as text, with decimal commas or points, and with thousands separators."""

import math
import re
from collections.abc import Iterable

_EITHER = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")  # thousands, or three decimals
_NUMBERS = {
    mark: re.compile(
        rf"[-+\u2212]?(?=[.,]?\d)(\d*|[1-9]\d{{0,2}}([{other}'\u2019\s]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The first cell that can be read in only one way decides for all."""
    for cell in cells:
        fitting = [mark for mark, number in _NUMBERS.items() if number.fullmatch(cell)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def read_number(cell: str, mark: str | None, delimiter: str) -> float:
    """Raises ValueError with a sentence on what is wrong."""
    # Semicolons come from the countries where a point may set off thousands.
    if mark is None and _EITHER.fullmatch(cell) and ("," in cell or delimiter == ";"):
        raise ValueError(
            f"{cell!r} may hold thousands or decimals. Save the file without thousands "
            "separators, or with another number of decimals."
        )
    mark = mark or "."
    if _NUMBERS[mark].fullmatch(cell):
        value = float(
            re.sub(rf"[^-+\deE{mark}]", "", cell.replace("\u2212", "-")).replace(",", ".")
        )
        if math.isfinite(value):
            return value
    what = f"{cell[:40]!r} is not a finite number" if cell else "a value is missing"
    if cell and _NUMBERS[",."[mark == ","]].fullmatch(cell):
        what += f" in a file whose decimal mark is {mark!r}"
    raise ValueError(f"{what}.")
