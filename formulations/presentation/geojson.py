"""A plan as GeoJSON: a line for each route and a point for each visit."""

import logging
import math
from itertools import groupby
from typing import Any

from formulations.model.instance import Instance
from formulations.presentation.positions import positions

log = logging.getLogger("pareto")


def feature_collection(instance: Instance, legs: list[dict[str, Any]]) -> dict[str, Any]:
    drawn, collection = positions(instance), {"type": "FeatureCollection", "name": instance.name}
    at = (drawn.km if drawn.degrees is None else drawn.degrees).tolist()
    if drawn.degrees is None:
        collection["note"] = f"Positions are km on a plane, not degrees. {drawn.caption}"
        log.warning(f"{instance.name} has no latitudes and longitudes. {collection['note']}")
    features = [_feature("Point", at[0], {"name": instance.depot.name, "kind": "depot"})]
    for number, group in groupby(legs, key=lambda leg: leg["route"]):
        route = list(group)
        places = [instance.places[leg["destination"]] for leg in route]
        facts = {"kind": "route", "route": number, "vehicle": route[0]["vehicle"]}
        sums = {key: math.fsum(leg[key] for leg in route) for key in ("distance_km", "co2_kg")}
        features.append(_feature("LineString", [at[k] for k in (0, *places)], facts | sums))
        for order, (place, leg) in enumerate(zip(places[:-1], route, strict=False), 1):
            kind = "customer" if place < len(instance.stops) else "station"
            visit = {"name": leg["destination"], "kind": kind, "route": number, "order": order}
            times = {key: leg[key] for key in ("arrival_min", "start_min")}
            features.append(_feature("Point", at[place], visit | times))
    return {**collection, "features": features}


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
