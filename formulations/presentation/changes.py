"""What one plan does differently from another, in a planner's words."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from formulations.evaluation.driving import Leg
from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from pareto.fronts.wording import figure

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_KINDS = {"electric": "electric", "bifuel": "bi-fuel", "alternative": "alternative-fuel"}
_NOUNS = re.compile(r"\b(?:van|truck|bike)\b", re.IGNORECASE)
_MOST_CLAUSES = 3


def changes(instance: Instance, before: Evaluation, after: Evaluation) -> str:
    """The largest differences, those that customers or the fleet would notice first."""
    stations = {station.name for station in instance.stations}

    def more(noun: str, count: Callable[[Evaluation], int], rest: str = "") -> str:
        change = count(after) - count(before)
        amount = f"{_number(abs(change))} {'more' if change > 0 else 'fewer'}"
        return f"{amount} {noun}{'s' * (abs(change) > 1)}{rest}" * bool(change)

    fleet = _fleet(instance, before, after)
    clauses = [
        fleet,
        more("stop", lambda plan: len(plan.skipped), " left out"),
        more("stop", lambda plan: sum(len(trip.late) for trip in plan.trips), " served late"),
        _fuel_share(instance, before, after),
        _speed(before, after),
        "" if fleet else _rearranged(before, after),
        _distance(instance, before, after),
        more("refill", lambda plan: sum(leg.destination in stations for leg in _legs(plan))),
    ]
    text = "; ".join([*filter(None, clauses)][:_MOST_CLAUSES])
    text = text or "the same routes, with small changes of speed, fuel or timing"
    return f"{text[0].upper()}{text[1:]}."


def _number(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def _legs(plan: Evaluation) -> list[Leg]:
    return [leg for trip in plan.trips for leg in trip.legs]


def _km(plan: Evaluation) -> float:
    return sum(leg.distance_km for leg in _legs(plan))


def _fleet(instance: Instance, before: Evaluation, after: Evaluation) -> str:
    old, new = (Counter(t.vehicle for t in plan.trips if t.legs) for plan in (before, after))
    kinds = {
        vehicle.name: _KINDS.get(vehicle.energy.model)
        or getattr(vehicle.energy, "fuel", "diesel").replace("hvo", "HVO")
        for vehicle in instance.vehicles
    }
    gone, added = old - new, new - old
    noun = _noun([vehicle for vehicle in instance.vehicles if vehicle.name in gone + added])
    sharing = Counter(kinds.values())

    def listed(counts: Counter[str], word: str = noun, is_counted: bool = True) -> str:
        """A vehicle goes by its kind of drive, and by its name where others share that."""
        parts = []
        for kind in dict.fromkeys(kinds[name] for name in counts):
            own = {name: count for name, count in counts.items() if kinds[name] == kind}
            total = sum(own.values())
            words = [_number(total)] * is_counted + [kind] * (len(sharing) > 1)
            [first, *others] = own
            is_named = not others and bool(_NOUNS.fullmatch(first))  # it is simply called "van"
            words.append((first.lower() if is_named else word) + "s" * (total > 1))
            names = ", ".join(f"{n} of {name}" if len(own) > 1 else name for name, n in own.items())
            parts.append(" ".join(words) + f" ({names})" * (sharing[kind] > 1 and not is_named))
        return " and ".join(parts)

    if not (gone and added):
        return f"{listed(gone)} fewer" if gone else f"{listed(added)} more" * bool(added)
    is_swap = gone.total() == added.total() > 1 and len({kinds[name] for name in added}) == 1
    new_ones = listed(added, "one", False) if is_swap and len(sharing) > 1 else listed(added)
    return f"{listed(gone)} replaced by {new_ones}"


def _noun(vehicles: list[Vehicle]) -> str:
    """The word that their names use, if they agree on one and are of about one size."""
    used = {word.lower() for vehicle in vehicles for word in _NOUNS.findall(vehicle.name)}
    sizes = [vehicle.capacity_kg for vehicle in vehicles]
    return used.pop() if len(used) == 1 and max(sizes) <= 2 * min(sizes) else "vehicle"


def _fuel_share(instance: Instance, before: Evaluation, after: Evaluation) -> str:
    """Of the fuel that gains most."""
    total = _km(before), _km(after)
    on_hvo = {v.name for v in instance.vehicles if getattr(v.energy, "fuel", "") == "hvo"}
    shares = defaultdict[str, list[float]](lambda: [0.0, 0.0])
    for side, plan in enumerate((before, after)):
        for trip in plan.trips:
            for leg in trip.legs:
                burnt = "HVO" if trip.vehicle in on_hvo else leg.fuel
                shares[burnt][side] += 100 * leg.distance_km / (total[side] or 1)
    fuel = max(sorted(shares), key=lambda each: shares[each][1] - shares[each][0], default="")
    old, new = map(round, shares[fuel])
    name = {"cng": "gas", "alternative": "alternative fuel"}.get(fuel, fuel)
    return f"{new}% of the distance on {name}, up from {old}%" * (new - old >= 2 and total[0] > 0)


def _speed(before: Evaluation, after: Evaluation) -> str:
    hours = [
        sum(leg.arrival_min - leg.departure_min for leg in _legs(plan)) / 60
        for plan in (before, after)
    ]
    if not all(hours):
        return ""
    old, new = _km(before) / hours[0], _km(after) / hours[1]
    way = "slower" if new < old else "faster"
    return f"{way} driving, at {new:.0f} km/h on average instead of {old:.0f}" * (
        abs(new - old) >= 2
    )


def _distance(instance: Instance, before: Evaluation, after: Evaluation) -> str:
    old, new = (plan.objectives["distance"] for plan in (before, after))
    if abs(new - old) <= 0.005 * old:
        return ""
    way = "more" if new > old else "less"
    return f"{figure(abs(new - old), 2)} {instance.distance_unit} {way} driving"


def _rearranged(before: Evaluation, after: Evaluation) -> str:
    old, new = (
        {(trip.vehicle, *(leg.destination for leg in trip.legs)) for trip in plan.trips}
        for plan in (before, after)
    )
    count = len(new - old)
    return f"{_number(count)} route{'s' * (count > 1)} rearranged" * bool(count)
