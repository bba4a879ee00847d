"""An evaluated plan as text, for `pareto check` and `pareto pick`."""

import logging
import math
from collections import Counter
from collections.abc import Sequence

from formulations.evaluation.cautions import exception, paid_waiting
from formulations.evaluation.clock import has_clock
from formulations.evaluation.driving import Trip
from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.model.objectives import MONEY, objective
from formulations.presentation.visits import Visit, further_loads, vehicle_of, visits_of
from pareto.files.tables.times import clock_time
from pareto.presentation.terminal import aligned

log = logging.getLogger("pareto")

_WORDS = ("to", "note")  # the columns that are aligned on the left


def report(instance: Instance, evaluation: Evaluation, counted: Sequence[str] = ("cost",)) -> str:
    """Much waiting is also warned of, if the `counted` objectives pay for it."""
    if warning := paid_waiting(instance, counted, evaluation):
        log.warning(warning)
    routes = _Routes(instance)
    parts = [routes.text(number, trip) for number, trip in enumerate(evaluation.trips, 1)]
    parts = parts or ["The plan has no route."]
    parts += filter(None, ["\n".join(_shortfalls(evaluation))])
    totals = evaluation.objectives
    # Of the sums of money, show those that say something of their own.
    idle = {name for name in MONEY if not totals[name]}
    idle |= {name for name in ("transport", "total") if totals[name] == totals["cost"]}
    names = [name for name in totals if name not in idle]
    values = [f"{totals[name]:.{0 if name == 'vehicles' else 3}f}" for name in names]
    table = aligned([names, values, [objective(instance, n).unit for n in names]], [0, 2])
    parts.append(f"{table}\n{instance.emission_basis}")
    if instance.stations:
        parts.append(_detours(instance, evaluation))
    if count := len(evaluation.broken):
        verdict = "\n  ".join(
            [f"The plan breaks {count} rule{'s' * (count > 1)}:", *evaluation.broken]
        )
        verdict += f"\nThe rest is valid{exception(instance)}." * bool(instance.unchecked)
    else:
        verdict = f"The plan is valid{exception(instance)}."
    return "\n\n".join([*parts, verdict])


def _shortfalls(evaluation: Evaluation) -> list[str]:
    late = [minutes for trip in evaluation.trips for _, minutes in trip.late]
    lines = [f"Late stops: {len(late)}, by {sum(late):.1f} min in all."] * bool(late)
    if skipped := evaluation.skipped:
        lines.append(f"Optional stops left out: {len(skipped)} ({', '.join(skipped)}).")
    return lines


class _Routes:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._has_clock = instance, has_clock(instance)
        self._measures = further_loads(instance)

    def text(self, number: int, trip: Trip) -> str:
        lines = [f"Route {number}, vehicle {trip.vehicle}"]
        if not trip.legs:
            return f"{lines[0]}\nIt stays at the depot."
        vehicle = vehicle_of(self._instance, trip)
        units = {tank.fuel: tank.unit for tank in vehicle.tanks}
        start, *visits = visits_of(self._instance, trip)
        rows = [self._row(visit, units) for visit in visits]
        titles = [title for title in rows[0] if any(row[title] for row in rows)]
        columns = [[title, *(row[title] for row in rows)] for title in titles]
        lines.append(aligned(columns, [k for k, title in enumerate(titles) if title in _WORDS]))
        if self._has_clock or vehicle.leaves_freely or self._instance.other_depots:
            begins, ends = (self._time(each) for each in (trip.sets_out_min, trip.ends_min))
            waiting = f", with {trip.waiting_min:.0f} min of waiting" * (trip.waiting_min > 0.5)
            lines.append(
                f"Its day starts at {start.name} and runs from {'minute ' * (not self._has_clock)}"
                f"{begins} to {ends}: {trip.objectives['duration']:.2f} h{waiting}."
            )
        return "\n".join(lines)

    def _time(self, minutes: float) -> str:
        return clock_time(minutes) if self._has_clock else f"{minutes:.1f}"

    def _row(self, visit: Visit, units: dict[str, str]) -> dict[str, str]:
        leg = visit.leg
        assert leg
        unit = units[leg.fuel]
        row = {
            "to": visit.name,
            "km": f"{leg.distance_km:.2f}",
            "km/h": f"{leg.speed_kmh:.1f}",
            "load, kg": f"{leg.load_kg:.10g}",
            **{f"load, {name}": f"{visit.on_board.get(name, 0):.10g}" for name in self._measures},
            "used": f"{leg.used:.2f} {unit}",
            "left": f"{round(leg.left, 2) + 0:.2f} {unit}" if leg.left < math.inf else "",
            "refilled": f"{leg.refilled:.2f} {unit}" if leg.refilled else "",
        }
        times = {"leaves": leg.departure_min, "arrives": leg.arrival_min, "starts": leg.start_min}
        suffix = "" if self._has_clock else ", min"
        row |= {title + suffix: self._time(minute) for title, minute in times.items()}
        notes = [
            visit.task * (visit.kind == "reload"),
            f"collect {visit.pickup_kg:g} kg" * bool(visit.pickup_kg),
            f"break of {visit.pause}" * bool(visit.pause),
            f"{visit.late_min:.1f} min late" * bool(visit.late_min),
        ]
        window = visit.window(clock_time if self._has_clock else "{:g}".format, " to ")
        return row | {"window": window, "note": "; ".join(filter(None, notes))}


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
