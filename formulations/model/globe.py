"""Distances between places given in degrees."""

import math
from collections.abc import Sequence

EARTH_RADIUS_KM = 6371.0088  # the mean


def great_circle_km(
    here: Sequence[float], there: Sequence[float], radius_km: float = EARTH_RADIUS_KM
) -> float:
    """Each place is its longitude and its latitude."""
    x1, y1, x2, y2 = map(math.radians, (*here, *there))
    east, north = math.sin((x2 - x1) / 2) ** 2, math.sin((y2 - y1) / 2) ** 2
    half_chord = math.sqrt(abs(north + math.cos(y1) * math.cos(y2) * east))
    return 2 * radius_km * math.asin(min(half_chord, 1.0))
