"""An evaluated plan as text, for `pareto check`."""

import math
from collections import Counter

from formulations.evaluation.driving import Trip
from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.model.objectives import MONEY, objective
from formulations.model.sites import Stop
from pareto.presentation.terminal import aligned


def report(instance: Instance, evaluation: Evaluation) -> str:
    parts = [
        f"Route {number}, vehicle {trip.vehicle}\n{_table(instance, trip)}"
        for number, trip in enumerate(evaluation.trips, 1)
    ]
    totals = evaluation.objectives
    # Of the sums of money, show those that say something of their own.
    idle = {name for name in MONEY if not totals[name]}
    idle |= {name for name in ("transport", "total") if totals[name] == totals["cost"]}
    names = [name for name in totals if name not in idle]
    values = [f"{totals[name]:.{0 if name == 'vehicles' else 3}f}" for name in names]
    parts.append(aligned([names, values, [objective(instance, n).unit for n in names]], [0, 2]))
    if instance.stations:
        parts.append(_detours(instance, evaluation))
    count = len(evaluation.broken)
    verdict = f"The plan breaks {count} rule{'s' * (count > 1)}:" if count else "The plan is valid."
    return "\n\n".join([*parts, "\n  ".join([verdict, *evaluation.broken])])


def _table(instance: Instance, trip: Trip) -> str:
    [vehicle] = [each for each in instance.vehicles if each.name == trip.vehicle]
    units = {tank.fuel: tank.unit for tank in vehicle.tanks}
    rows = []
    for leg in trip.legs:
        site, unit = instance.sites[instance.places[leg.destination]], units[leg.fuel]
        row = {
            "to": site.name,
            "km": f"{leg.distance_km:.2f}",
            "km/h": f"{leg.speed_kmh:.1f}",
            "load, kg": f"{leg.load_kg:.10g}",
            "used": f"{leg.used:.2f} {unit}",
        }
        if leg.left < math.inf:
            row["left"] = f"{round(leg.left, 2) + 0:.2f} {unit}"
            row["refilled"] = f"{leg.refilled:.2f} {unit}" if leg.refilled else ""
        times = {"leaves": leg.departure_min, "arrives": leg.arrival_min, "starts": leg.start_min}
        row |= {f"{title}, min": f"{minute:.1f}" for title, minute in times.items()}
        window = f"{site.earliest_min:g} to {site.closes_min:g}" if isinstance(site, Stop) else ""
        rows.append(row | {"window": window.replace("to inf", "on")})
    return (
        aligned([[title, *(row[title] for row in rows)] for title in rows[0]], [0]) if rows else ""
    )


def _detours(instance: Instance, evaluation: Evaluation) -> str:
    """The indicators of Bruglieri et al.: what refuelling adds to the distance, and where."""
    total, unit = evaluation.objectives["distance"], instance.distance_unit
    detour = sum(trip.detour_km for trip in evaluation.trips) / instance.km_per_unit
    stations = {station.name for station in instance.stations}
    stops = [
        [leg.destination for leg in t.legs if leg.destination in stations] for t in evaluation.trips
    ]
    visits = Counter(name for names in stops for name in names)
    return (
        f"Serving the customers takes {total - detour:.2f} {unit}, and detours to stations add "
        f"{detour:.2f} ({detour / total if total else 0:.2%} of the total).\n"
        f"Vehicles that refill: {sum(map(bool, stops))}. "
        f"Stops: {', '.join(f'{count} at {name}' for name, count in visits.items()) or 'none'}."
    )
