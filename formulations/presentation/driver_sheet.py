"""A plan as a sheet for the drivers. `readers.planner.plan_sheet` reads it back."""

from typing import Any

from formulations.evaluation.cautions import exception
from formulations.evaluation.driving import Trip
from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.presentation.visits import Visit, further_loads, vehicle_of, visits_of
from formulations.readers.planner.plan_book import CHECKSUM, checksum
from pareto.files.tables.times import clock_time
from pareto.files.tables.writing import Page, Table, plain
from pareto.fronts.views import Handout


def handout(instance: Instance, plan: Evaluation, legs: Table) -> Handout:
    """`legs` is the front's own table of the plan, whose columns follow the drivers'."""
    routes = [(trip, visits_of(instance, trip)) for trip in plan.trips]
    notes = [instance.emission_basis]
    notes += [f"The plan is valid{exception(instance)}."] * bool(instance.unchecked)
    pages = [_page(instance, number, *route, notes) for number, route in enumerate(routes, 1)]
    facts = {CHECKSUM: checksum(row for page in pages for row in page.rows)} if pages else {}
    if left_out := ", ".join((*plan.skipped, *instance.left_out)):
        facts["left_out"] = left_out
        notes = [*notes, f"Left out: {left_out}."]
    return Handout(_one_table(instance, routes, legs, notes), pages, facts)


def _duties(instance: Instance, visits: list[Visit]) -> list[dict[str, Any]]:
    """The drivers' columns. Those of a rule that the day lacks are left out."""
    measures = ["kg", *further_loads(instance)]
    collects = any(stop.pickup_kg for stop in instance.customers)
    rests = any(vehicle.break_min for vehicle in instance.vehicles)
    return [
        {
            "task": visit.task,
            "arrives": clock_time(visit.arrival_min),
            "starts": "" if visit.kind == "end" else clock_time(visit.start_min),
            "leaves": "" if visit.kind == "end" else clock_time(visit.leaving_min),
            "window": visit.window(clock_time, "-"),
            **{f"drop_{name}": plain(visit.drops.get(name) or None) for name in measures},
            **({"pickup_kg": plain(visit.pickup_kg or None)} if collects else {}),
            **({"break": visit.pause} if rests else {}),
        }
        for visit in visits
    ]


def _one_table(
    instance: Instance, routes: list[tuple[Trip, list[Visit]]], legs: Table, notes: list[str]
) -> Table:
    """A row for each leg, so a route's start stands in the row of its first stop."""
    rows = []
    for _, (start, *visits) in routes:
        times = {"shift_starts": start.arrival_min, "leaves_depot": start.leaving_min}
        for number, duties in enumerate(_duties(instance, visits), 1):
            first = {name: clock_time(time) for name, time in times.items() if number == 1}
            rows.append({"sequence": number} | first | duties)
    header, *figures = legs
    rows = [
        row | dict(zip(header, each, strict=True)) for row, each in zip(rows, figures, strict=True)
    ]
    for row in rows[:1]:
        row["note"] = " ".join(notes)
    leading = ["route", "vehicle", "sequence", "destination", "shift_starts", "leaves_depot"]
    names = list(dict.fromkeys([*leading, *(rows[0] if rows else header)]))
    return [names, *([row.get(name) for name in names] for row in rows)]


def _page(
    instance: Instance, number: int, trip: Trip, visits: list[Visit], notes: list[str]
) -> Page:
    vehicle = vehicle_of(instance, trip)
    rows = []
    for sequence, (visit, duties) in enumerate(zip(visits, _duties(instance, visits), strict=True)):
        row, leg = {"sequence": sequence, "stop": visit.name} | duties, visit.leg
        row["km"] = leg and round(leg.distance_km, 1)
        if not instance.travel_time_min:
            row["speed_kmh"] = leg and leg.speed_kmh
        if vehicle.tanks[1:]:
            row["fuel"] = leg and leg.fuel
        # The hidden columns hold exactly what the others round or put into words.
        row["origin"] = leg and leg.origin
        if instance.charges_partly(vehicle):
            row["refilled"] = leg and leg.refilled
        if vehicle.break_min:
            row["driver_break"] = leg and leg.driver_break
        if vehicle.leaves_freely or instance.may_leave_late:
            row["sets_out_min"] = trip.sets_out_min
        rows.append(row)
    names, stops = list(rows[0]), sum(visit.kind == "customer" for visit in visits)
    totals = (
        f"{clock_time(trip.sets_out_min)} to {clock_time(trip.ends_min)}, "
        f"{stops} stop{'s' * (stops != 1)}, {sum(leg.distance_km for leg in trip.legs):.1f} km, "
        f"{trip.objectives['co2']:.1f} kg of CO2."
    )
    return Page(
        title=f"{number} {vehicle.name}",
        heading=[f"Route {number}", vehicle.name],
        remarks=[totals, *notes],
        table=[names, *(list(row.values()) for row in rows)],
        printed_columns=names.index("origin"),
    )
