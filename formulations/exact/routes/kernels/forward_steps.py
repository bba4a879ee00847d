"""What driving, refilling and serving do to a forward label."""

import math

from formulations.exact.routes.kernels.forward_labels import (
    BEFORE,
    DELAY,
    FIRST,
    IN_A_ROW,
    LEVEL,
    OPTION,
    OTHER_LEVEL,
    SECOND,
    SITE,
    SIZE,
    TIME,
    TOP,
    Driving,
    Rules,
    Walk,
)
from formulations.network.arrays import SLACK
from pareto.arrays import Floats
from pareto.runtime.compiling import step


@step
def set_out(rules: Driving, walk: Walk) -> None:
    """Write label 0: at the depot when it opens, with full tanks."""
    start, size = walk.values[0], rules.supply.size
    start[FIRST], start[SECOND], start[TIME], start[DELAY] = 0.0, 0.0, rules.timing.opens[0], 0.0
    start[LEVEL], start[TOP], start[OTHER_LEVEL] = size[0], size[0], size[1]
    walk.links[0, SITE] = walk.links[0, IN_A_ROW] = 0


@step
def drive(rules: Driving, walk: Walk, label: int, site: int, option: int, load: float) -> bool:
    """Write the label that arrives at a site past the end. Returns whether the fuel lasts."""
    network, supply, start = rules.network, rules.supply, walk.links[label, SITE]
    new, values, links = walk.tally[SIZE], walk.values, walk.links
    for column in range(values.shape[1]):
        values[new, column] = values[label, column]
    used = supply.use[start, site, option] + supply.use_per_kg[start, site, option] * load
    charging = 0.0
    if supply.tank[start, site, option]:
        values[new, OTHER_LEVEL] -= used
    else:
        charging = supply.charge_min * max(used - values[new, LEVEL], 0.0)
        values[new, TOP] -= used
        values[new, LEVEL] = max(values[new, LEVEL] - used, min(values[new, TOP], 0.0))
    values[new, TIME] += network.minutes[start, site, option] + charging
    for k in range(2):
        leg = network.base[start, site, option, k] + network.per_kg[start, site, option, k] * load
        values[new, k] += leg + network.per_min[k] * charging
    links[new, SITE], links[new, OPTION], links[new, BEFORE] = site, option, label
    links[new, IN_A_ROW] = links[label, IN_A_ROW] + 1 if site >= len(network.demand_kg) else 0
    return bool(min(values[new, TOP], values[new, OTHER_LEVEL]) >= -SLACK)


@step
def _refill(rules: Driving, new: Floats, site: int) -> None:
    supply = rules.supply
    if supply.refills[site, 1]:
        new[OTHER_LEVEL] = supply.size[1]
    if supply.refills[site, 0]:
        new[TOP] = supply.size[0]
        if not supply.partly:
            charging = supply.charge_min * (new[TOP] - new[LEVEL])
            new[TIME], new[LEVEL] = new[TIME] + charging, new[TOP]
            for k in range(2):
                new[k] += rules.network.per_min[k] * charging


@step
def _serve(rules: Driving, new: Floats, stop: int, latest: float) -> bool:
    """Wait and pay as the window demands. Returns whether service starts by `latest`."""
    timing, supply = rules.timing, rules.supply
    early, late = (
        max(timing.opens[stop] - new[TIME], 0.0),
        max(new[TIME] - timing.closes[stop], 0.0),
    )
    wait = early * timing.waits
    for k in range(2):
        new[k] += timing.per_early_min[k] * early + timing.per_late_min[k] * late
        new[k] += rules.network.per_min[k] * wait
    new[TIME] += wait
    if supply.partly:  # the wait is better spent at the last charger, and the window caps the rest
        new[LEVEL] = min(new[LEVEL] + wait / supply.charge_min, new[TOP])
        new[TOP] = min(new[TOP], new[LEVEL] + max(latest - new[TIME], 0.0) / supply.charge_min)
    return bool(new[TIME] <= latest + 1e-9)


@step
def arrive(rules: Driving, new: Floats, site: int, latest: float, left_late: bool) -> bool:
    """Refill, serve or come home. Returns whether that is in time.

    A vehicle that `left_late` left the depot just in time for this, its first customer.
    """
    if site >= len(rules.network.demand_kg):
        _refill(rules, new, site)
        return True
    if left_late:
        new[DELAY] = max(rules.timing.opens[site] - new[TIME], 0.0)
        new[TIME] += new[DELAY]
    if site:
        return _serve(rules, new, site, latest)
    is_in_time = bool(new[TIME] <= latest)
    new[TIME] = new[LEVEL] = new[TOP] = new[OTHER_LEVEL] = 0.0  # only the objectives matter now
    return is_in_time


@step
def least_cost(rules: Rules, new: Floats, mask: int) -> float:
    """The weighted cost so far, with the lateness that the customers left cannot escape."""
    timing, late = rules.timing, 0.0
    price = rules.weights[0] * timing.per_late_min[0] + rules.weights[1] * timing.per_late_min[1]
    for other in range(1, len(timing.closes) if price else 0):
        if mask >> other & 1:
            late += max(new[TIME] - timing.closes[other], 0.0)
    return float(rules.weights[0] * new[FIRST] + rules.weights[1] * new[SECOND] + price * late)


@step
def outlook(rules: Rules, mask: int) -> tuple[int, float]:
    """How many customers are left, and when the last of them opens."""
    left, last_opening = 0, -math.inf
    for stop in range(1, len(rules.timing.opens)):
        if mask >> stop & 1:
            left, last_opening = left + 1, max(last_opening, rules.timing.opens[stop])
    return left, last_opening
