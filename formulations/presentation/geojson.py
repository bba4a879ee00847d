"""A plan as GeoJSON: a line for each route and a point for each visit."""

import logging
import math
from typing import Any

from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.presentation.positions import positions
from formulations.presentation.visits import Visit, visits_of
from pareto.files.tables.writing import plain

log = logging.getLogger("pareto")


def feature_collection(instance: Instance, plan: Evaluation) -> dict[str, Any]:
    drawn, collection = positions(instance), {"type": "FeatureCollection", "name": instance.name}
    places = (drawn.km if drawn.degrees is None else drawn.degrees).tolist()
    if drawn.degrees is None:
        collection["note"] = f"Positions are km on a plane, not degrees. {drawn.caption}"
        log.warning(f"{instance.name} has no latitudes and longitudes. {collection['note']}")
    at = dict(zip(instance.places, places, strict=True))
    features = [
        _feature("Point", at[depot.name], {"name": depot.name, "kind": "depot"})
        for depot in instance.depots
    ]
    for number, trip in enumerate(plan.trips, 1):
        visits = visits_of(instance, trip)
        facts = {
            "kind": "route",
            "route": number,
            "vehicle": trip.vehicle,
            "distance_km": math.fsum(leg.distance_km for leg in trip.legs),
            "co2_kg": math.fsum(leg.co2_kg for leg in trip.legs),
            "sets_out_min": trip.sets_out_min,
            "ends_min": trip.ends_min,
        }
        features.append(_feature("LineString", [at[visit.name] for visit in visits], facts))
        for order, visit in enumerate(visits):
            if visit.kind not in ("start", "end"):
                which = {"name": visit.name, "kind": visit.kind, "route": number, "order": order}
                features.append(_feature("Point", at[visit.name], which | _times(visit)))
    features += [_feature("Point", at[n], {"name": n, "kind": "skipped"}) for n in plan.skipped]
    return {**collection, "emission_basis": instance.emission_basis, "features": features}


def _times(visit: Visit) -> dict[str, Any]:
    times = {"arrival_min": plain(visit.arrival_min), "start_min": plain(visit.start_min)}
    rare = {"break": visit.pause, "late_min": visit.late_min}
    return times | {key: value for key, value in rare.items() if value}


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
