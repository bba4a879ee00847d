"""Hourly series that look like a temperate country's demand, wind and sun."""

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]


def demand(random: np.random.Generator, hours: int) -> Series:
    """As a share of the peak: two humps a day, and less at weekends."""
    hour, day = np.arange(hours) % 24, np.arange(hours) // 24
    humps = 0.28 * np.exp(-(((hour - 11) / 4.5) ** 2)) + 0.3 * np.exp(-(((hour - 19) / 3) ** 2))
    load = (0.62 + humps) * np.where(day % 7 > 4, 0.87, 1) * (1 + 0.04 * _drift(random, hours, 30))
    return np.asarray(load / load.max())


def wind(random: np.random.Generator, hours: int, mean_speed: float) -> Series:
    """A turbine's power curve, on speeds in m/s that change over days."""
    speed = mean_speed * np.exp(0.42 * _drift(random, hours, 30) - 0.09)
    return np.asarray(0.95 * np.clip((speed**3 - 3**3) / (11.5**3 - 3**3), 0, 1)).round(3)


def sun(random: np.random.Generator, hours: int) -> Series:
    height = np.maximum(np.sin((np.arange(hours) % 24 - 6) * np.pi / 12), 0)
    return np.asarray(height * np.clip(0.52 + 0.2 * _drift(random, hours, 20), 0.1, 0.85)).round(3)


def _drift(random: np.random.Generator, hours: int, memory_hours: float) -> Series:
    """A standard normal series that forgets its past slowly."""
    kept, series = np.exp(-1 / memory_hours), random.standard_normal(hours)
    for hour in range(1, hours):
        series[hour] = kept * series[hour - 1] + np.sqrt(1 - kept**2) * series[hour]
    return series
