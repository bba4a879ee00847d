"""An evaluated plan as text, for `pareto check`."""

from formulations.evaluation import Evaluation, Trip
from formulations.instance import Instance
from formulations.objectives import objective
from pareto.terminal import aligned

_COLUMNS = {
    "km": ("distance_km", ".2f"),
    "km/h": ("speed_kmh", ".1f"),
    "load, kg": ("load_kg", ".10g"),
    "fuel, l": ("fuel_l", ".2f"),
    "arrival, min": ("arrival_min", ".1f"),
    "start, min": ("start_min", ".1f"),
}


def report(instance: Instance, evaluation: Evaluation) -> str:
    parts = [
        f"Route {number}, vehicle {trip.vehicle}\n{_table(instance, trip)}"
        for number, trip in enumerate(evaluation.trips, 1)
    ]
    priced = any(vehicle.has_costs for vehicle in instance.vehicles)
    totals = {
        name: value for name, value in evaluation.objectives.items() if priced or name != "cost"
    }
    values = [f"{value:.{0 if name == 'vehicles' else 3}f}" for name, value in totals.items()]
    units = [objective(instance, name).unit for name in totals]
    parts.append(aligned([list(totals), values, units], left=[0, 2]))
    count = len(evaluation.broken)
    verdict = f"The plan breaks {count} rule{'s' * (count > 1)}:" if count else "The plan is valid."
    return "\n\n".join([*parts, "\n  ".join([verdict, *evaluation.broken])])


def _table(instance: Instance, trip: Trip) -> str:
    stops = [instance.stops[instance.places[leg.destination]] for leg in trip.legs]
    numbers = [
        [title, *(format(getattr(leg, field), style) for leg in trip.legs)]
        for title, (field, style) in _COLUMNS.items()
    ]
    windows = [
        f"{stop.earliest_min:g} to {stop.closes_min:g}".replace("to inf", "on") for stop in stops
    ]
    return aligned([["to", *(stop.name for stop in stops)], *numbers, ["window", *windows]], [0])
