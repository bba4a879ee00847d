"""Labelling along one sequence of customers: the best ways to drive it."""

import math

from formulations.exact.routes.kernels.forward_labels import (
    DRIVEN,
    FIRST,
    IN_A_ROW,
    LATER,
    MOST,
    NEXT,
    SECOND,
    SITE,
    SIZE,
    TIME,
    WORK,
    margins,
)
from formulations.exact.routes.kernels.forward_routes import Output, write_routes
from formulations.exact.routes.kernels.forward_steps import (
    BREAKS_FIRST,
    BREAKS_ON_ARRIVAL,
    advance,
    choices,
    load_up,
    reload_site,
    set_out,
)
from formulations.heuristic.kernels.garage import COST, MINUTES, PER_KG, Garage, Tariff
from formulations.network.arrays import DELIVERED, Kind, Network
from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import kernel, step

LOAD, LATEST, BEHIND, LAST_OPENING, DRIVING = range(5)  # the columns of `Garage.ahead`
MOST_IN_SEARCH = 48  # labels at one site

_ATTEMPTS = 7
_STRAIGHT, _RELOADS, _HANDY, _ALL = range(4)  # the detours that may be made, each with those before


@step
def _look_ahead(vehicle: Kind, garage: Garage, tariff: Tariff, kind: int, stops: Ints) -> None:
    """For each leg: its load and the most driving from its start on, and at its end the latest
    start, the least cost still to come and the last time at which a later stop opens."""
    network, duties, timing = vehicle.network, vehicle.duties, vehicle.timing
    load, latest, behind, opening, after = 0.0, network.latest_min[0], 0.0, -math.inf, 0
    is_known = garage.is_direct[kind] and not timing.per_early_min[0] + timing.per_early_min[1]
    driving = 0.0 if is_known else math.inf
    for leg in range(len(stops), -1, -1):
        row, stop = garage.ahead[leg], stops[leg - 1] if leg else 0
        least = tariff.legs[kind, stop, after]
        driving += least[MINUTES] - duties.spent_min[stop]
        row[LOAD], row[LATEST], row[BEHIND], row[LAST_OPENING] = load, latest, behind, opening
        row[DRIVING] = driving
        behind += least[COST] + least[PER_KG] * load
        latest = min(latest - least[MINUTES], network.latest_min[stop])
        opening = max(opening, timing.last_opens[after] if after else -math.inf)
        load, after = load + (0.0 if duties.reloads else network.demand_kg[stop]), stop


@step
def _admit(
    vehicle: Kind,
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
        walk.tally[WORK] += 1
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
def _begin_trips(
    vehicle: Kind,
    garage: Garage,
    weights: Floats,
    stops: Ints,
    leg: int,
    reloads: int,
    both: bool,
    blur: float,
) -> bool:
    """Load up the labels of the last list for each trip that fits, and put them in the first."""
    walk, duties, fitted, end = garage.walk, vehicle.duties, True, len(stops)
    for measure in range(len(duties.capacities)):
        room, place = duties.capacities[measure], leg
        while place < end and duties.loads[stops[place], measure] <= room:
            room, place = room - duties.loads[stops[place], measure], place + 1
        end = place
    opening = max(garage.ahead[leg, LAST_OPENING], vehicle.timing.last_opens[stops[leg]])
    for last in range(end, leg if reloads else len(stops) - 1, -1):
        load, release, label = 0.0, 0.0, garage.heads[-1]
        for stop in stops[leg:last]:
            load += duties.loads[stop, DELIVERED]
            release = max(release, duties.release_min[stop])
        while label >= 0:
            if load_up(vehicle, walk, label, load, release, len(stops) - last):
                fitted &= _admit(vehicle, garage, weights, 0, len(stops) - leg, opening, both, blur)
            label = int(walk.links[label, NEXT])
    return fitted


@step
def _leg(
    vehicle: Kind,
    garage: Garage,
    kind: int,
    weights: Floats,
    stops: Ints,
    leg: int,
    to_reload: bool,
    scope: int,
    cutoff: float,
    both: bool,
    blur: float,
) -> bool:
    """Take the labels of the first list on to the next stop, through stations too, into the last.

    Those whose trip is over go `to_reload` instead, and no others. Returns whether all fitted.
    """
    walk, heads, network, ahead = garage.walk, garage.heads, vehicle.network, garage.ahead[leg]
    origin, stop = stops[leg - 1] if leg else 0, stops[leg] if leg < len(stops) else 0
    target, left = reload_site(vehicle) if to_reload else stop, len(stops) - leg
    supply, duties, fitted = vehicle.supply, vehicle.duties, True
    stations, toward = supply.stations, 0 if to_reload else stop
    in_a_row = supply.in_a_row if scope >= _HANDY and not garage.is_direct[kind] else 0
    is_handy = scope == _HANDY and stations > 0 and garage.handy[kind, origin, toward, 0] >= 0
    if is_handy:
        stations, in_a_row = garage.handy.shape[3], min(in_a_row, 1)
    for head in range(1, stations + 1 if in_a_row else 1):
        heads[head] = -1
    heads[-1] = -1
    for move in range(stations * in_a_row + 1):
        is_station = move < stations * in_a_row
        turn, head = (move // stations, 1 + move % stations) if is_station else (-1, len(heads) - 1)
        site, behind, minutes, opening = target, ahead[BEHIND], 0.0, ahead[LAST_OPENING]
        if is_station:
            site = garage.handy[kind, origin, toward, move] if is_handy else head - 1
            site += len(network.demand_kg)
            cost, minutes = _onward(network, weights, site, target, ahead[LOAD])
            if cost == math.inf and turn + 1 == in_a_row:
                continue
            behind, minutes = (behind + cost, minutes) if cost < math.inf else (behind, 0.0)
        if stop and (is_station or to_reload):
            opening = max(opening, vehicle.timing.last_opens[stop])
        for source in range(1 if turn > 0 else 0, stations + 1 if turn and in_a_row else 1):
            label = heads[source]
            while label >= 0:
                options = network.options[walk.links[label, SITE], site]
                if is_station and walk.links[label, IN_A_ROW] != turn:
                    options = 0
                if duties.reloads and to_reload != (0 < left == walk.values[label, LATER]):
                    options = 0
                walk.tally[WORK] += 1 + 2 * options
                given = choices(vehicle, walk, label, site, leg == 0)
                if given > 1 and walk.values[label, DRIVEN] + ahead[DRIVING] < duties.driving_min:
                    given &= ~(BREAKS_FIRST | BREAKS_ON_ARRIVAL)
                for chosen in range(given + 1):
                    for option in range(0 if chosen & ~given else options):
                        new, load, latest = (
                            walk.values[walk.tally[SIZE]],
                            ahead[LOAD],
                            ahead[LATEST],
                        )
                        if (
                            advance(vehicle, walk, label, site, option, chosen, load, latest)
                            and (site == stop or new[TIME] + minutes <= latest)
                            and weights[0] * new[FIRST] + weights[1] * new[SECOND] + behind
                            <= cutoff
                        ):
                            fitted &= _admit(
                                vehicle, garage, weights, head, left, opening, both, blur
                            )
                label = int(walk.links[label, NEXT])
    return fitted


@step
def _along(
    vehicle: Kind,
    garage: Garage,
    kind: int,
    weights: Floats,
    stops: Ints,
    scope: int,
    cutoff: float,
    both: bool,
    blur: float,
    may_drop: bool,
) -> bool:
    """Label the whole sequence. Returns False once labels do not fit, unless it `may_drop`."""
    walk, heads, duties = garage.walk, garage.heads, vehicle.duties
    set_out(vehicle, walk)
    walk.tally[SIZE], walk.links[0, NEXT] = 1, -1
    heads[0], heads[-1], fitted = -1 if duties.is_tracked else 0, 0, True
    reloads = duties.reloads if scope >= _RELOADS else 0
    for leg in range(len(stops) + 1):
        may_reload = reloads > 0 and 0 < leg < len(stops)
        for stage in range(0 if may_reload else 1, 2):
            if stage and (may_reload or (duties.is_tracked and not leg)):
                fitted &= _begin_trips(vehicle, garage, weights, stops, leg, reloads, both, blur)
            fitted &= _leg(
                vehicle, garage, kind, weights, stops, leg, not stage, scope, cutoff, both, blur
            )
        heads[0] = heads[-1]
        if not (fitted or may_drop):
            return False
        if heads[0] < 0:
            break
    return True


@kernel
def label_sequence(
    garage: Garage, tariff: Tariff, kind: int, stops: Ints, cutoff: float, both: bool
) -> int:
    """The first of a list of labels at the depot that cost at most `cutoff`, or -1.

    One that costs more may be returned too. The list holds the cheapest alone, or if `both`, all
    that trade one objective for the other. Where labels grow too many, it starts again and counts
    costs as equal that differ by a little more.
    """
    vehicle, weights = garage.kinds[kind], tariff.weights
    _look_ahead(vehicle, garage, tariff, kind, stops)
    size = garage.ahead[0, BEHIND] + tariff.legs[kind, 0, stops[0], COST] + 1e-9 * tariff.penalty
    duties, supply = vehicle.duties, vehicle.supply
    is_hurried = garage.is_large and (
        garage.walk.tally[MOST] <= MOST_IN_SEARCH or duties.reloads > 0
    )
    # In a hurry, a route that can do without reloads or stations is not tried with them.
    may_simplify = is_hurried and garage.needs_detours_only[kind]
    # The last resort for a customer is a route of its own, so that one is tried with all stations.
    widest = _HANDY if is_hurried and len(stops) > 1 else _ALL
    for scope in range(_STRAIGHT if may_simplify else _HANDY if is_hurried else _ALL, widest + 1):
        if scope == _STRAIGHT and duties.reloads and duties.has_releases:
            continue
        if scope == _RELOADS and not duties.reloads:
            continue
        if scope >= _HANDY and may_simplify and not supply.stations:
            continue
        limit = math.inf if scope < _HANDY and vehicle.network.minutes.shape[2] == 1 else cutoff
        for attempt in range(0, _ATTEMPTS, 3 if is_hurried else 1):
            blur, is_last = size * 1e-5 * 5.0**attempt * (attempt > 0), attempt + 1 == _ATTEMPTS
            if _along(vehicle, garage, kind, weights, stops, scope, limit, both, blur, is_last):
                break
        if garage.heads[0] >= 0:
            break
    return int(garage.heads[0])


@kernel
def write_list(garage: Garage, kind: int, first: int, output: Output) -> bool:
    return write_routes(garage.kinds[kind], garage.walk, first, output, 0)
