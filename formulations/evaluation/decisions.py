"""Plans in a front's dataset: putting them in, and getting them out."""

from collections import Counter
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from formulations.evaluation.driving import Leg
from formulations.evaluation.plans import Evaluation
from formulations.model.instance import FORMAT_VERSION, Instance
from formulations.model.plan import Plan, Route
from formulations.model.schema import explaining, parse_json
from pareto.errors import InputError
from pareto.fronts.plain import PlainDataset, Variable

if TYPE_CHECKING:
    import xarray as xr


def describe(instance: Instance, evaluations: list[Evaluation]) -> PlainDataset:
    """Each plan as its legs in driving order, padded to one length with a route of -1.

    Departures and breaks are stored only for a fleet that can choose them.
    """
    plans = [
        [(number, trip, leg) for number, trip in enumerate(each.trips, 1) for leg in trip.legs]
        for each in evaluations
    ]
    lengths = np.array([len(legs) for legs in plans], int)
    # NetCDF takes a dimension of length 0 for an unlimited one, so an empty plan is padded too.
    filled = np.arange(lengths.max(initial=1 if plans else 0)) < lengths[:, None]
    rows = [row for legs in plans for row in legs]

    def padded(entries: list[object], padding: object, kind: type) -> Variable:
        table: np.ndarray = np.full(filled.shape, padding, kind)
        table[filled] = entries
        return Variable(("point", "leg"), table)

    variables = {
        "route": padded([row[0] for row in rows], -1, np.int32),
        "vehicle": padded([row[1].vehicle for row in rows], "", object),
    }
    for field in fields(Leg):
        if field.name == "driver_break" and not any(v.break_min for v in instance.vehicles):
            continue
        entries = [getattr(row[2], field.name) for row in rows]
        is_text = field.type is str
        variables[field.name] = padded(entries, *(("", object) if is_text else (np.nan, float)))
    if any(vehicle.leaves_freely for vehicle in instance.vehicles):
        variables["sets_out_min"] = padded([row[1].sets_out_min for row in rows], np.nan, float)
    fleets = np.array([_fleet(instance, each) for each in evaluations], object)
    variables["summary"] = Variable(("point",), fleets, {"long_name": "vehicles"})
    variables["instance"] = Variable((), np.array(instance.model_dump_json(), object))
    left_out = {"left_out": ", ".join(instance.left_out)} if instance.left_out else {}
    return PlainDataset(variables, attrs={"emission_basis": instance.emission_basis} | left_out)


def _fleet(instance: Instance, evaluation: Evaluation) -> str:
    used = Counter(trip.vehicle for trip in evaluation.trips)
    kinds = [vehicle for vehicle in instance.vehicles if used[vehicle.name]]
    fleet = ", ".join(v.name if v.count == 1 else f"{used[v.name]} {v.name}" for v in kinds)
    skips = len(evaluation.skipped)
    return (fleet or "none") + f"; {skips} stop{'s' * (skips > 1)} left out" * bool(skips)


def instance_of(front: "xr.Dataset") -> Instance:
    data = parse_json(str(front["instance"].item()), "The front's instance", FORMAT_VERSION)
    with explaining(data, "The front's instance"):
        return Instance.model_validate(data)


def plan_of(front: "xr.Dataset", point: int) -> Plan:
    """The plan behind a point of a routing front."""
    if "route" not in front:
        raise InputError("This front holds no routes. For variables, use pareto.solution.")
    if point not in front["point"].values:
        raise InputError(f"The front has no point {point}.")
    return plan_in(instance_of(front), front.sel(point=point))


def plan_in(instance: Instance, row: "xr.Dataset") -> Plan:
    """The plan in a front from which one point was selected."""
    vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
    routes = []
    for number in range(1, int(row["route"].max()) + 1):
        legs = row.isel(leg=row["route"].values == number)
        stops, speeds, fuels, charges = (
            tuple(legs[name].values.tolist())
            for name in ("destination", "speed_kmh", "fuel", "refilled")
        )
        vehicle = vehicles[str(legs["vehicle"].values[0])]
        sets_out = None
        if vehicle.leaves_freely:
            sets_out = float(legs["sets_out_min"][0])
        elif instance.may_leave_late:
            sets_out = max(float(legs["departure_min"][0]) - vehicle.preparation_min, 0.0)
        route = Route(
            vehicle=vehicle.name,
            stops=stops[:-1] if vehicle.returns else stops,
            speeds_kmh=None if instance.travel_time_min else speeds,
            fuels=fuels if vehicle.tanks[1:] else None,
            charges_kwh=charges if instance.charges_partly(vehicle) else None,
            departure_min=sets_out,
            breaks=tuple(legs["driver_break"].values.tolist()) if vehicle.break_min else None,
        )
        routes.append(route)
    return Plan(routes=tuple(routes))
