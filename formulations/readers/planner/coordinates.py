"""Catching latitudes and longitudes that are swapped or astray."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from statistics import median, median_low

from formulations.model.globe import great_circle_km

_FAR_KM, _FAR_FACTOR = 1000, 15
_REGION_DEGREES, _MOST_DEGREES = 3, 15
_EMPTY, _SETTLED = ".", "#"  # on the map in settled.txt

Place = tuple[float, float]  # longitude and latitude


def misplaced(places: Mapping[int, Place]) -> Iterator[tuple[int, str]]:
    """The rows that look wrong, and why. Row 0 stands for the whole sheet."""
    if not places:
        return
    east, north = map(median_low, zip(*places.values(), strict=True))
    apart = {row: great_circle_km(place, (east, north)) for row, place in places.items()}
    usual = median(apart.values())
    for row, place in places.items():
        if abs(place[1]) > 90:
            yield row, f"{place[1]:g} lies beyond the poles. Are latitude and longitude swapped?"
        elif apart[row] > max(_FAR_KM / 5, _FAR_FACTOR * usual):
            if great_circle_km(place[::-1], (east, north)) < apart[row] / 5:
                yield (
                    row,
                    "latitude and longitude look swapped: exchanged, it lies among the others.",
                )
            elif apart[row] > _FAR_KM:
                yield row, f"this stop lies {apart[row]:,.0f} km from the others."
    is_either_way = max(abs(east), abs(north)) <= 90
    if is_either_way and _on_map(east, north) == _EMPTY and _on_map(north, east) == _SETTLED:
        yield (
            0,
            (
                f"the columns of latitude and longitude look swapped. Latitude {north:g}, "
                f"longitude {east:g} is at sea or far from towns; exchanged, it is not."
            ),
        )


def look_like_degrees(places: Sequence[Place]) -> bool:
    """Whether x and y are likelier degrees than km: in range, close together, far from 0, 0."""
    axes = list(zip(*places, strict=True))
    small, large = sorted(max(map(abs, axis)) for axis in axes)
    span = max(max(axis) - min(axis) for axis in axes)
    if small > 90 or large > 180 or not 0 < span < min(_MOST_DEGREES, large / 3):
        return False
    decimals = 3 if span > _REGION_DEGREES else 1
    finer = [round(value, decimals - 1) != value for axis in axes for value in axis]
    return 2 * sum(finer) >= len(finer)


def _on_map(east: float, north: float) -> str:
    return _map()[90 - round(north)][90 + round(east)]


@cache
def _map() -> list[str]:
    """Where people live, to the nearest degree, wherever both coordinates could be latitudes."""
    text = files(__package__).joinpath("settled.txt").read_text(encoding="utf-8")
    return text.splitlines()[-181:]
