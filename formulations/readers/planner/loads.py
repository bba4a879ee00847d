"""Further loads: a column X of the stops, and the fleet's column capacity_X that limits it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pareto.files.tables.columns import simplified

_CAPACITY = re.compile(
    r"(?:max_)?(?:capacity|cap|kapazitat|capacite|capacidad)_(?:in_)?(.+)"
    r"|(.+?)_(?:capacity|cap|kapazitat)(?:_in)?(_.+)?"
)
# A stop's own limit, or a measure that does not add up along a trip.
_NO_SUM = re.compile(r"(?:^|_)(?:max|maximum|limit|height|width|temp|temperature|speed)(?:_|$)")
_FILLERS = {"demand", "load", "cargo", "number", "no", "of", "in", "qty", "quantity", "count"}
_FILLERS |= {"anzahl", "max", "maximum", "spaces", "places", "total"}
_SPELLINGS = {
    **dict.fromkeys(("palette", "paletten", "palet", "plt", "pal", "stellplatze"), "pallet"),
    **dict.fromkeys(("vol", "volumen", "cube"), "volume"),
    "boxe": "box",
}
_M3 = {
    **dict.fromkeys(("m3", "cbm"), 1.0),
    **dict.fromkeys(("l", "litre", "liter", "dm3"), 1e-3),
    **dict.fromkeys(("ft3", "cuft", "cft"), 0.3048**3),
}


@dataclass(frozen=True)
class Load:
    name: str  # in the instance
    heading: str  # in the sheet of stops
    capacity_heading: str
    factor: float  # from the capacity's unit to the load's


def is_capacity(heading: str) -> bool:
    return bool(_CAPACITY.fullmatch(simplified(heading)))


def matched_loads(of_stops: Iterable[str], of_fleet: Iterable[str]) -> list[Load]:
    """The pairs among the spare headings of both sheets. Those spelt alike are paired first."""
    pairs = [
        (_words(heading) != _words(limited), heading, limit, factor)
        for heading in of_stops
        if not _NO_SUM.search(simplified(heading))
        for limit in of_fleet
        if (limited := _limited(limit)) and (factor := _factor(heading, limited))
    ]
    loads: list[Load] = []
    for _, heading, limit, factor in sorted(pairs, key=lambda pair: pair[0]):
        name = "_".join(_words(heading))
        if not any(name == each.name or limit == each.capacity_heading for each in loads):
            loads.append(Load(name, heading, limit, factor))
    return loads


def _limited(heading: str) -> str:
    """What a column of the fleet would limit; nothing if it is no capacity."""
    if found := _CAPACITY.fullmatch(text := simplified(heading)):
        return "".join(filter(None, found.groups()))
    is_known = _measure(text)[0] in ("pallet", "volume")
    return text if is_known or text.startswith("max_") else ""


def _words(heading: str) -> list[str]:
    words = simplified(heading).split("_")
    return [word for word in words if word not in _FILLERS] or words


def _measure(heading: str) -> tuple[str, float | None]:
    """What is counted, however it is spelt, and for a volume the m3 in its unit."""
    singular = (word.removesuffix("s") for word in _words(heading))
    words = [_SPELLINGS.get(word, word) for word in singular]
    if words[-1] in _M3:
        return "_".join(words[:-1]) or "volume", _M3[words[-1]]
    return "_".join(words), None


def _factor(load: str, capacity: str) -> float | None:
    (what, unit), (limited, limit_unit) = _measure(load), _measure(capacity)
    if what != limited:
        return None
    return limit_unit / unit if unit and limit_unit else 1.0
