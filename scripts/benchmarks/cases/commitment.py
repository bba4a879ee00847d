"""Unit commitment with on, start and stop binaries: cost in EUR against CO2 in t."""

from typing import NamedTuple

import numpy as np

from benchmarks.cases import weather
from benchmarks.cases.model import Model, Terms, Variables, ones

_RESERVE = 0.1


class _Type(NamedTuple):
    mw: float
    least_share: float
    ramp_share: float
    up_hours: int
    down_hours: int
    eur_per_mwh: float
    t_per_mwh: float
    start_eur_per_mw: float


_TYPES = (
    _Type(800, 0.5, 0.25, 8, 8, 22, 1.08, 110),  # lignite
    _Type(600, 0.4, 0.35, 6, 5, 34, 0.82, 85),  # hard coal
    _Type(450, 0.4, 0.55, 4, 3, 56, 0.36, 55),  # combined cycle
    _Type(400, 0.4, 0.55, 3, 2, 62, 0.39, 45),  # an older one
    _Type(150, 0.25, 1.0, 1, 1, 90, 0.56, 22),  # open cycle
)


def commitment(units: int, hours: int = 24, seed: int = 1) -> Model:
    random, model = np.random.default_rng(seed), Model()
    supply: list[Terms] = [[] for _ in range(hours)]
    spinning: list[Terms] = [[] for _ in range(hours)]
    fleet_mw = 0
    for unit in range(units):
        kind = _TYPES[unit % len(_TYPES)]
        mw = round(kind.mw * random.uniform(0.7, 1.2))
        output, on = _add_unit(model, random, unit, kind, mw, hours)
        fleet_mw += mw
        for t in range(hours):
            supply[t].append((1, output[t,]))
            spinning[t] += [(mw, on[t,]), (-1, output[t,])]

    load = (0.72 * fleet_mw * weather.demand(random, hours)).round()
    wind_mw = (0.15 * fleet_mw * weather.wind(random, hours, 7.5)).round()
    for (t,), wind in model.continuous("wind", hours).items():
        model.uppers[wind] = wind_mw[t]
        model.add(f"balance_{t}", [*supply[t], (1, wind)], "=", load[t])
        model.add(f"reserve_{t}", spinning[t], ">=", round(_RESERVE * load[t]))
    return model


def _add_unit(
    model: Model, random: np.random.Generator, unit: int, kind: _Type, mw: int, hours: int
) -> tuple[Variables, Variables]:
    """Its output and whether it is on. The first hour's state is free."""
    least, ramp = round(kind.least_share * mw), round(kind.ramp_share * mw)
    jump = max(least, ramp)
    price = round(kind.eur_per_mwh * random.uniform(0.88, 1.12), 2)
    rate = round(kind.t_per_mwh * random.uniform(0.92, 1.08), 3)
    output = model.continuous(f"output_{unit}", hours)
    on, start, stop = (model.binaries(f"{name}_{unit}", hours) for name in ("on", "start", "stop"))
    for t in range(hours):
        at = f"{unit}_{t}"
        model.charge(output[t,], price, rate)
        model.charge(on[t,], round(0.1 * mw * price), round(0.1 * mw * rate, 1))
        model.charge(start[t,], kind.start_eur_per_mw * mw, round(0.6 * mw * rate, 1))
        model.add(f"most_{at}", [(1, output[t,]), (-mw, on[t,])], "<=", 0)
        model.add(f"least_{at}", [(1, output[t,]), (-least, on[t,])], ">=", 0)
        started = ones(start[s,] for s in range(max(t - kind.up_hours + 1, 0), t + 1))
        stopped = ones(stop[s,] for s in range(max(t - kind.down_hours + 1, 0), t + 1))
        model.add(f"up_{at}", [*started, (-1, on[t,])], "<=", 0)
        model.add(f"down_{at}", [*stopped, (1, on[t,])], "<=", 1)
        if t:
            now, before = output[t,], output[t - 1,]
            switch: Terms = [(1, on[t,]), (-1, on[t - 1,]), (-1, start[t,]), (1, stop[t,])]
            rise: Terms = [(1, now), (-1, before), (-ramp, on[t - 1,]), (-jump, start[t,])]
            fall: Terms = [(1, before), (-1, now), (-ramp, on[t,]), (-jump, stop[t,])]
            model.add(f"switch_{at}", switch, "=", 0)
            model.add(f"rise_{at}", rise, "<=", 0)
            model.add(f"fall_{at}", fall, "<=", 0)
    return output, on
