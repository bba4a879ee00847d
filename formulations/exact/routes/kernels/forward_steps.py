"""The one step of a label from site to site, in which each rule of a route is written.

The exact search and the evolution both move their labels by `set_out`, `load_up` and `advance`.
"""

import math

from formulations.exact.routes.kernels.forward_labels import (
    BARE,
    BEFORE,
    BUSY,
    DELAY,
    DRIVEN,
    IN_A_ROW,
    KM,
    LAST_START,
    LATER,
    LEVEL,
    LOAD,
    LOADED,
    OPTION,
    OTHER_LEVEL,
    RELOADS,
    ROOM,
    SITE,
    SIZE,
    STAGE,
    TIME,
    TOP,
    Walk,
)
from formulations.network.arrays import COLLECTED, DELIVERED, SLACK, Kind
from pareto.arrays import Floats
from pareto.runtime.compiling import step

# What a driver may choose on a leg, besides its option. A label's OPTION holds both.
LEAVES_LATE, BREAKS_FIRST, BREAKS_ON_ARRIVAL, SECOND_WINDOW = 1, 2, 4, 8
OPTIONS = 256


@step
def reload_site(vehicle: Kind) -> int:
    return len(vehicle.network.demand_kg) + vehicle.supply.stations


@step
def set_out(vehicle: Kind, walk: Walk) -> None:
    """Write label 0: at the depot when it opens, with full tanks."""
    start, size = walk.values[0], vehicle.supply.size
    for column in range(len(start)):
        start[column] = 0.0
    start[TIME] = vehicle.timing.opens[0]
    start[LEVEL], start[TOP], start[OTHER_LEVEL] = size[0], size[0], size[1]
    if vehicle.duties.is_free:
        start[LAST_START] = start[ROOM] = vehicle.duties.last_departure_min
        start[BARE] = size[0] if vehicle.supply.partly else 0.0
    walk.links[0, SITE] = walk.links[0, IN_A_ROW] = 0
    walk.links[0, OPTION] = LOADED


@step
def _follow(walk: Walk, label: int, site: int, option: int) -> None:
    """Copy a label to the place past the end."""
    new, values, links = walk.tally[SIZE], walk.values, walk.links
    for column in range(values.shape[1]):
        values[new, column] = values[label, column]
    links[new, SITE], links[new, OPTION], links[new, BEFORE] = site, option, label
    links[new, IN_A_ROW] = 0


@step
def _spend(vehicle: Kind, new: Floats, minutes: float) -> None:
    """Paid time that no choice of departure saves."""
    new[TIME] += minutes
    for k in range(2):
        new[k] += vehicle.network.per_min[k] * minutes
    if vehicle.duties.is_free:
        new[BUSY] += minutes


@step
def _wait(vehicle: Kind, new: Floats, opens: float, latest: float) -> bool:
    """Begin between two times. Returns whether that can be done."""
    supply, wait = vehicle.supply, max(opens - new[TIME], 0.0)
    new[TIME] += wait
    for k in range(2):
        new[k] += vehicle.network.per_min[k] * wait
    if supply.partly:  # the wait is better spent at the last charger, and the window caps the rest
        new[LEVEL] = min(new[LEVEL] + wait / supply.charge_min, new[TOP])
        new[TOP] = min(new[TOP], new[LEVEL] + max(latest - new[TIME], 0.0) / supply.charge_min)
    if vehicle.duties.is_free:
        if supply.partly:
            new[BUSY] = max(new[BUSY], opens - new[ROOM])
            new[ROOM] = min(new[ROOM], latest - new[BUSY])
        new[LAST_START] = min(new[LAST_START], latest - new[BUSY])
    return bool(new[TIME] <= latest + 1e-9)


@step
def _settle(vehicle: Kind, new: Floats) -> bool:
    """Leave as late as saves time. Returns whether the day so far fits the shift."""
    opens = vehicle.timing.opens[0]
    if vehicle.duties.is_free:
        delay = min(new[LAST_START], new[TIME] - new[BUSY]) - opens
        for k in range(2):
            new[k] -= vehicle.network.per_min[k] * (delay - new[DELAY])
        new[DELAY] = delay
    return bool(new[TIME] - opens - new[DELAY] <= vehicle.duties.shift_min)


@step
def load_up(
    vehicle: Kind, walk: Walk, label: int, load_kg: float, release: float, later: int
) -> bool:
    """Write the label past the end that begins a trip. Returns whether it may."""
    duties, new = vehicle.duties, walk.values[walk.tally[SIZE]]
    _follow(walk, label, walk.links[label, SITE], LOADED)
    new[LOAD], new[LATER], new[STAGE] = load_kg, later, 0.0
    if later and duties.reloads < len(vehicle.network.demand_kg) - 2:  # or it never runs out
        new[RELOADS] += 1
    is_in_time = _wait(vehicle, new, release, duties.last_loading_min)
    return bool(is_in_time and new[RELOADS] <= duties.reloads and _settle(vehicle, new))


@step
def choices(vehicle: Kind, walk: Walk, label: int, site: int, is_first: bool) -> int:
    """The sum of the driver's choices on the way to a site, which may be the first customer."""
    timing, duties = vehicle.timing, vehicle.duties
    is_customer = 0 < site < len(timing.opens)
    given = LEAVES_LATE if timing.may_leave_late and is_first and is_customer else 0
    if not duties.is_tracked:
        return given
    if duties.break_min:
        given += BREAKS_FIRST if walk.values[label, DRIVEN] else 0
        given += BREAKS_ON_ARRIVAL if is_customer or site == reload_site(vehicle) else 0
    return given + (SECOND_WINDOW if is_customer and timing.second_opens[site] < math.inf else 0)


@step
def _drive(vehicle: Kind, new: Floats, start: int, site: int, option: int, load: float) -> bool:
    """Returns whether the fuel lasts."""
    network, supply = vehicle.network, vehicle.supply
    used = supply.use[start, site, option] + supply.use_per_kg[start, site, option] * load
    minutes, charging = network.minutes[start, site, option], 0.0
    if supply.tank[start, site, option]:
        new[OTHER_LEVEL] -= used
    else:
        charging = supply.charge_min * max(used - new[LEVEL], 0.0)
        new[TOP] -= used
        new[LEVEL] = max(new[LEVEL] - used, min(new[TOP], 0.0))
    new[TIME] += minutes + charging
    for k in range(2):
        leg = network.base[start, site, option, k] + network.per_kg[start, site, option, k] * load
        new[k] += leg + network.per_min[k] * charging
    if vehicle.duties.is_free:
        new[BUSY] += minutes
        if supply.partly:
            charging = supply.charge_min * max(used - new[BARE], 0.0)
            new[BARE], new[BUSY] = max(new[BARE] - used, 0.0), new[BUSY] + charging
            new[ROOM] -= charging
            new[LAST_START] = min(new[LAST_START], new[ROOM])
    return bool(min(new[TOP], new[OTHER_LEVEL]) >= -SLACK)


@step
def _keep_limits(
    vehicle: Kind, new: Floats, start: int, site: int, option: int, chosen: int
) -> bool:
    """Count a leg against the limits on distance and driving, and take the breaks chosen."""
    duties = vehicle.duties
    if duties.most_km < math.inf:
        new[KM] += duties.km[start, site]
    if duties.break_min:
        driving = vehicle.network.minutes[start, site, option] - duties.spent_min[start]
        if site and vehicle.timing.per_early_min[0] + vehicle.timing.per_early_min[1] > 0.0:
            driving = max(driving, 1e-12)  # a break is never needless, as it passes the time
        new[DRIVEN] = driving + (0.0 if chosen & BREAKS_FIRST else new[DRIVEN])
        if new[DRIVEN] > duties.driving_min or (chosen & BREAKS_FIRST and not driving):
            return False
        if chosen & BREAKS_FIRST:
            _spend(vehicle, new, duties.break_min)
        if chosen & BREAKS_ON_ARRIVAL:
            # With no wait to fill, a break after the service is as good.
            if site < len(duties.release_min) and new[TIME] >= vehicle.timing.last_opens[site]:
                return False
            _spend(vehicle, new, duties.break_min)
            new[DRIVEN] = 0.0
    return bool(new[KM] <= duties.most_km)


@step
def _hand_over(vehicle: Kind, new: Floats, stop: int) -> bool:
    """Deliver and collect. Returns whether that is in order, and fits."""
    duties = vehicle.duties
    collected = duties.loads[stop, COLLECTED]
    new[LOAD] += collected - duties.loads[stop, DELIVERED]
    if duties.backhauls:
        if new[STAGE] == (0.0 if collected else 2.0):
            return False
        new[STAGE] = 2.0 if collected else 1.0
    return bool(new[LOAD] <= duties.capacities[DELIVERED])


@step
def _refill(vehicle: Kind, new: Floats, site: int) -> None:
    supply = vehicle.supply
    if supply.refills[site, 1]:
        new[OTHER_LEVEL] = supply.size[1]
    if supply.refills[site, 0]:
        new[TOP] = supply.size[0]
        if not supply.partly:
            _spend(vehicle, new, supply.charge_min * (new[TOP] - new[LEVEL]))
            new[LEVEL] = new[TOP]
        elif vehicle.duties.is_free:
            new[ROOM] = new[LAST_START] + supply.charge_min * new[TOP]


@step
def _serve(vehicle: Kind, new: Floats, stop: int, latest: float, chosen: int) -> bool:
    """Wait and pay as the window demands. Returns whether service starts by `latest`."""
    timing, duties = vehicle.timing, vehicle.duties
    opens, closes = timing.opens[stop], timing.closes[stop]
    if chosen & LEAVES_LATE:
        if chosen & (BREAKS_ON_ARRIVAL | SECOND_WINDOW) or duties.has_releases:
            return False
        new[DELAY] = max(opens - new[TIME], 0.0)
        new[TIME] += new[DELAY]
        if timing.opens[0] + new[DELAY] > duties.last_loading_min:  # binds an open route
            return False
    if duties.is_tracked and timing.second_opens[stop] < math.inf:
        is_in_first = new[TIME] <= closes + SLACK
        if chosen & SECOND_WINDOW:
            # A later start or a longer charge may yet make it miss the first.
            if is_in_first and (timing.is_soft or not (duties.is_free or vehicle.supply.partly)):
                return False
            opens, closes = timing.second_opens[stop], timing.second_closes[stop]
        elif not is_in_first:
            return False
        elif not timing.is_soft:
            latest = min(latest, closes + SLACK)
    if timing.is_soft:
        early, late = max(opens - new[TIME], 0.0), max(new[TIME] - closes, 0.0)
        for k in range(2):
            new[k] += timing.per_early_min[k] * early + timing.per_late_min[k] * late
        if duties.is_free:  # it leaves no later than adds to the lateness
            latest = min(latest, max(closes, new[TIME]))
    return _wait(vehicle, new, opens if timing.waits else 0.0, latest)


@step
def advance(
    vehicle: Kind,
    walk: Walk,
    label: int,
    site: int,
    option: int,
    chosen: int,
    load: float,
    latest: float,
) -> bool:
    """Write the label past the end that drives to a site, and refills, serves or ends its trip.

    Returns whether it keeps every rule. `load` is what the route has still to deliver, and `latest`
    the last start at a customer, or the last return, from which it can be finished.
    """
    start, is_tracked = walk.links[label, SITE], vehicle.duties.is_tracked
    new, stops = walk.values[walk.tally[SIZE]], len(vehicle.timing.opens)
    _follow(walk, label, site, option + OPTIONS * chosen)
    if not _drive(vehicle, new, start, site, option, new[LOAD] if is_tracked else load):
        return False
    if is_tracked and not _keep_limits(vehicle, new, start, site, option, chosen):
        return False
    if stops <= site < reload_site(vehicle):
        walk.links[walk.tally[SIZE], IN_A_ROW] = walk.links[label, IN_A_ROW] + 1
        _refill(vehicle, new, site)
    elif site < stops:
        if site and is_tracked and not _hand_over(vehicle, new, site):
            return False
        if not (_serve(vehicle, new, site, latest, chosen) if site else new[TIME] <= latest):
            return False
    return not is_tracked or _settle(vehicle, new)
