"""The whole fleet's arrays, and the weights under which it is priced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.exact.routes.kernels.forward_labels import Walk
from formulations.network.arrays import Duties, Network, Supply, Timing
from pareto.arrays import Flags, Floats, Ints
from pareto.runtime.compiling import step

COST, PER_KG, MINUTES = range(3)  # the columns of `Tariff.legs`


class Garage(NamedTuple):
    """All kinds of vehicle. Each field of the first four has the kind as its first axis."""

    networks: Network
    supplies: Supply
    timings: Timing
    duties: Duties
    counts: Ints
    must_drive: Floats  # 1 where every vehicle of a kind must be used
    is_direct: Flags
    skips: Floats  # [stop, objective], for leaving it out; infinite where it must be served
    handy: NDArray[np.int16]  # [kind, from, to]: the stations nearest that leg; empty if all are
    # Working space.
    walk: Walk  # its tally gives the most labels that one site may have
    heads: Ints  # the lists of labels at the last stop, at each station and at the next stop
    ahead: Floats  # for each leg of the sequence


class Tariff(NamedTuple):
    """A weighted sum of the objectives, and what it charges at least from stop to stop."""

    weights: Floats
    legs: Floats  # [kind, from, to, column]
    penalty: float  # for a customer left out; more than any route costs
    salt: int  # tells these weights from others in the memory of prices


class Kind(NamedTuple):
    network: Network
    supply: Supply
    timing: Timing
    duties: Duties


@step
def one_kind(garage: Garage, k: int) -> Kind:
    n, s, t, d = garage.networks, garage.supplies, garage.timings, garage.duties
    # fmt: off
    network = Network(
        n.options[k], n.minutes[k], n.base[k], n.per_kg[k], n.per_min[k], n.fastest_min[k],
        n.demand_kg[k], n.earliest_min[k], n.latest_min[k], n.capacity_kg[k],  # type: ignore[index]
    )
    supply = Supply(
        s.tank[k], s.use[k], s.use_per_kg[k], s.size[k], s.refills[k],
        s.charge_min[k], s.partly[k], s.in_a_row[k], s.stations[k],  # type: ignore[index]
    )
    timing = Timing(
        t.opens[k], t.closes[k], t.second_opens[k], t.second_closes[k], t.last_opens[k],
        t.last_closes[k], t.per_early_min[k], t.per_late_min[k],
        t.is_soft[k], t.waits[k], t.may_leave_late[k],  # type: ignore[index]
    )
    duties = Duties(
        d.is_tracked[k], d.loads[k], d.capacities[k], d.backhauls[k],  # type: ignore[index]
        d.reloads[k], d.release_min[k], d.has_releases[k],  # type: ignore[index]
        d.last_loading_min[k], d.last_departure_min[k], d.is_free[k],  # type: ignore[index]
        d.shift_min[k], d.km[k], d.most_km[k], d.spent_min[k],  # type: ignore[index]
        d.driving_min[k], d.break_min[k],  # type: ignore[index]
    )
    # fmt: on
    return Kind(network, supply, timing, duties)
