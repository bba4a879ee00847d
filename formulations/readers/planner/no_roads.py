"""Numbers in a table that stand for "no road", such as 99999 and 2147483647."""

import numpy as np

from formulations.readers.planner.legs import Legs
from pareto.arrays import Floats
from pareto.files.tables.records import Findings

_BEYOND_ANY_UNIT = 2e7  # in metres, half way round the world
_BEYOND_A_LEG = 9999  # km or minutes
_SHORT_STAND_INS = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 2**15 - 1, 2**16 - 1)
_LONG_NINES = [nines + tail for nines in (99_999, 999_999, 9_999_999) for tail in (0, 0.9, 0.99)]
_ROUND = (1e6, 1e7)


def mark_stand_ins(table: Legs, findings: Findings) -> None:
    """In the table's own unit. 99999 metres may be a real road, so it must also be out of line."""
    values = table.values
    values[values >= _BEYOND_ANY_UNIT] = np.inf
    is_short, is_long, is_round = (
        np.isin(values, each) for each in (_SHORT_STAND_INS, _LONG_NINES, _ROUND)
    )
    if not (is_suspect := is_short | is_long | is_round).any():
        return
    real = np.where(is_suspect | np.isnan(values), np.inf, values)
    longest = real[np.isfinite(real)].max() or np.inf
    values[(is_short | is_long) & (values > 2 * longest)] = np.inf
    values[is_round & (values > 10 * longest)] = np.inf
    for start, end in np.argwhere(is_long & np.isfinite(values)):
        if values[start, end] > 2 * _other_way(real, start, end):
            values[start, end] = np.inf
    for start, end in np.argwhere(is_long & np.isfinite(values))[:1]:
        findings.warnings.append(
            f"{table.place(start, end)}: {values[start, end]:.10g} could be a real leg in this "
            "table, and is taken as one. Write null if there is no road."
        )


def _other_way(real: Floats, start: int, end: int) -> float:
    """The way back, or the way past a third stop, whichever is shorter."""
    return float(min(real[end, start], (real[start] + real[:, end]).min()))


def mark_endless(table: Legs) -> None:
    """In km or minutes: any other number that no leg has, in a table whose legs are far shorter."""
    values = table.values
    if len(usual := values[(values > 0) & (values < _BEYOND_A_LEG)]):
        values[(values >= _BEYOND_A_LEG) & (values > 20 * np.median(usual))] = np.inf
