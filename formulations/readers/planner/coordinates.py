"""Catching latitudes and longitudes that are swapped or astray."""

from collections.abc import Iterator, Mapping
from functools import cache
from statistics import median, median_low

import numpy as np

from formulations.model.globe import EARTH_RADIUS_KM, great_circle_km
from pareto.arrays import Floats

_FAR_KM, _FAR_FACTOR = 1000, 15
_AROUND_KM, _SPARSE, _DENSE = 200, 3, 20  # airfields within that reach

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
    if is_either_way and _airfields(east, north) <= _SPARSE and _airfields(north, east) >= _DENSE:
        yield (
            0,
            (
                f"the columns of latitude and longitude look swapped. Latitude {north:g}, "
                f"longitude {east:g} is at sea or far from towns; exchanged, it is not."
            ),
        )


def _airfields(east: float, north: float) -> int:
    """A small, public stand-in for a map of where people live."""
    longitudes, latitudes = _airfield_places()
    east, north = np.radians([east, north])
    cosines = np.sin(north) * np.sin(latitudes) + np.cos(north) * np.cos(latitudes) * np.cos(
        longitudes - east
    )
    return int((cosines > np.cos(_AROUND_KM / EARTH_RADIUS_KM)).sum())


@cache
def _airfield_places() -> Floats:
    import airportsdata

    return np.radians([(each["lon"], each["lat"]) for each in airportsdata.load().values()]).T
