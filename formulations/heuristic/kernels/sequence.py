"""Labelling along one sequence of customers: the best ways to drive it."""

import math
from typing import NamedTuple

from formulations.exact.routes.kernels.forward_labels import (
    FIRST,
    IN_A_ROW,
    MOST,
    NEXT,
    SECOND,
    SITE,
    SIZE,
    TIME,
    Walk,
    margins,
)
from formulations.exact.routes.kernels.forward_routes import Output, write_routes
from formulations.exact.routes.kernels.forward_steps import arrive, drive, set_out
from formulations.network.arrays import Network, Supply, Timing
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

LOAD, LATEST, BEHIND, LAST_OPENING = range(4)  # the columns of `Garage.ahead`
COST, PER_KG, MINUTES = range(3)  # and of `Tariff.legs`

_ATTEMPTS = 7


class Garage(NamedTuple):
    """All kinds of vehicle. Each field of `networks` and `supplies` has the kind as first axis."""

    networks: Network
    supplies: Supply
    timing: Timing
    counts: Ints
    must_drive: Floats  # 1 where every vehicle of a kind must be used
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


class _Vehicle(NamedTuple):
    network: Network
    supply: Supply
    timing: Timing


@step
def _vehicle(garage: Garage, k: int) -> _Vehicle:
    n, s = garage.networks, garage.supplies
    # fmt: off
    network = Network(
        n.options[k], n.minutes[k], n.base[k], n.per_kg[k], n.per_min[k], n.fastest_min[k],
        n.demand_kg[k], n.earliest_min[k], n.latest_min[k], n.capacity_kg[k],  # type: ignore[index]
    )
    supply = Supply(
        s.tank[k], s.use[k], s.use_per_kg[k], s.size[k], s.refills[k],
        s.charge_min[k], s.partly[k], s.in_a_row[k],  # type: ignore[index]
    )
    # fmt: on
    return _Vehicle(network, supply, garage.timing)


@step
def _look_ahead(garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> None:
    """For each leg: its load, and at its end the latest start and the least cost still to come."""
    load, latest, behind, opening = 0.0, garage.networks.latest_min[kind, 0], 0.0, -math.inf
    after = 0
    for leg in range(len(stops), -1, -1):
        row, stop = garage.ahead[leg], stops[leg - 1] if leg else 0
        row[LOAD], row[LATEST], row[BEHIND], row[LAST_OPENING] = load, latest, behind, opening
        least = tariff.legs[kind, stop, after]
        behind += least[COST] + least[PER_KG] * load
        latest = min(latest - least[MINUTES], garage.networks.latest_min[kind, stop])
        opening = max(opening, garage.timing.opens[after] if after else -math.inf)
        load, after = load + garage.networks.demand_kg[kind, stop], stop


@step
def _admit(
    vehicle: _Vehicle,
    garage: Garage,
    weights: Floats,
    head: int,
    left: int,
    opening: float,
    both: bool,
    blur: float,
) -> bool:
    """Let the label past the end join a list. Returns False if the list is full."""
    walk = garage.walk
    new, old, previous, length = walk.tally[SIZE], garage.heads[head], -1, 0
    while old >= 0:
        first, second = margins(vehicle, walk, old, new, left, opening)
        first, second = weights[0] * first, weights[1] * second
        if (max(first, second) if both else first + second) <= blur:
            return True
        first, second = margins(vehicle, walk, new, old, left, opening)
        if (max(first, second) if both else weights[0] * first + weights[1] * second) > 0.0:
            previous, length = old, length + 1
        elif previous < 0:
            garage.heads[head] = walk.links[old, NEXT]
        else:
            walk.links[previous, NEXT] = walk.links[old, NEXT]
        old = int(walk.links[old, NEXT])
    if length >= walk.tally[MOST] or new + 2 >= len(walk.values):
        return False
    walk.links[new, NEXT], garage.heads[head] = garage.heads[head], new
    walk.tally[SIZE] += 1
    return True


@step
def _onward(
    network: Network, weights: Floats, station: int, stop: int, load: float
) -> tuple[float, float]:
    """The least cost and minutes from a station straight to a stop."""
    cost = minutes = math.inf
    for option in range(network.options[station, stop]):
        base, per_kg = network.base[station, stop, option], network.per_kg[station, stop, option]
        leg = weights[0] * (base[0] + per_kg[0] * load) + weights[1] * (base[1] + per_kg[1] * load)
        cost, minutes = min(cost, leg), min(minutes, network.minutes[station, stop, option])
    return cost, minutes


@step
def _leg(
    vehicle: _Vehicle,
    garage: Garage,
    weights: Floats,
    stops: Ints,
    leg: int,
    cutoff: float,
    both: bool,
    blur: float,
) -> bool:
    """Take the labels on to the next stop, through stations too. Returns whether all fitted."""
    walk, heads, network, ahead = garage.walk, garage.heads, vehicle.network, garage.ahead[leg]
    target, first_station = stops[leg] if leg < len(stops) else 0, len(network.demand_kg)
    stations, in_a_row, fitted = len(heads) - 2, vehicle.supply.in_a_row, True
    for head in range(1, len(heads)):
        heads[head] = -1
    for move in range(stations * in_a_row + 1):
        is_station = move < stations * in_a_row
        turn, head = (move // stations, 1 + move % stations) if is_station else (-1, stations + 1)
        site = first_station + head - 1 if is_station else target
        behind, minutes, opening = ahead[BEHIND], 0.0, ahead[LAST_OPENING]
        if is_station:
            cost, minutes = _onward(network, weights, site, target, ahead[LOAD])
            if cost == math.inf and turn + 1 == in_a_row:
                continue
            behind, minutes = (behind + cost, minutes) if cost < math.inf else (behind, 0.0)
            opening = max(opening, vehicle.timing.opens[target] if target else -math.inf)
        leaves = 2 if vehicle.timing.may_leave_late and leg == 0 and not is_station else 1
        for source in range(1 if turn > 0 else 0, stations + 1 if turn else 1):
            label = heads[source]
            while label >= 0:
                options = network.options[walk.links[label, SITE], site]
                is_due = not is_station or walk.links[label, IN_A_ROW] == turn
                for choice in range(options * leaves if is_due else 0):
                    new = walk.values[walk.tally[SIZE]]
                    if (
                        drive(vehicle, walk, label, site, choice % options, ahead[LOAD])
                        and arrive(vehicle, new, site, ahead[LATEST], choice >= options)
                        and (not is_station or new[TIME] + minutes <= ahead[LATEST])
                        and weights[0] * new[FIRST] + weights[1] * new[SECOND] + behind <= cutoff
                    ):
                        left = len(stops) - leg
                        fitted &= _admit(vehicle, garage, weights, head, left, opening, both, blur)
                label = int(walk.links[label, NEXT])
    heads[0] = heads[stations + 1]
    return fitted


@kernel
def label_sequence(
    garage: Garage, tariff: Tariff, kind: int, stops: Ints, cutoff: float, both: bool
) -> int:
    """The first of a list of labels at the depot that cost at most `cutoff`, or -1.

    It holds the cheapest alone, or if `both`, all that trade one objective for the other. Where
    labels grow too many, it starts again and counts costs as equal that differ by a little more.
    """
    vehicle, weights = _vehicle(garage, kind), tariff.weights
    _look_ahead(garage, tariff, kind, stops)
    size = garage.ahead[0, BEHIND] + tariff.legs[kind, 0, stops[0], COST] + 1e-9 * tariff.penalty
    for attempt in range(_ATTEMPTS):
        set_out(vehicle, garage.walk)
        garage.walk.tally[SIZE], garage.walk.links[0, NEXT], garage.heads[0] = 1, -1, 0
        blur, leg, goes_on = size * 1e-5 * 5.0**attempt * (attempt > 0), 0, True
        while goes_on and leg <= len(stops) and garage.heads[0] >= 0:
            fitted = _leg(vehicle, garage, weights, stops, leg, cutoff, both, blur)
            leg, goes_on = leg + 1, fitted or attempt + 1 == _ATTEMPTS
        if goes_on:
            break
    return int(garage.heads[0])


@kernel
def write_list(walk: Walk, first: int, output: Output) -> bool:
    return write_routes(walk, first, output, 0)
