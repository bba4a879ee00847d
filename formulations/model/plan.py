"""A plan: which vehicle visits whom, in what order and how fast."""

from typing import Literal

from pydantic import AliasChoices, Field

from formulations.model.schema import Amount, Name, Positive, Record

FORMAT_VERSION = 1


class Route(Record):
    vehicle: Name = Field(validation_alias=AliasChoices("vehicle", "vehicle_type"))
    # Its depot, between two customers, is a reload.
    stops: tuple[Name, ...] = Field(validation_alias=AliasChoices("stops", "nodes"))
    # One for each leg, any return included. Without them, the vehicle's fastest level.
    speeds_kmh: tuple[Positive, ...] | None = Field(
        default=None, validation_alias=AliasChoices("speeds_kmh", "leg_speeds_kmh")
    )
    # For each leg. Without them, the vehicle's first fuel, and a full battery at each charger.
    fuels: tuple[Name, ...] | None = Field(
        default=None, validation_alias=AliasChoices("fuels", "fuel_per_leg")
    )
    charges_kwh: tuple[Amount, ...] | None = None  # at the leg's destination
    departure_min: Amount | None = None  # when loading starts
    # At each leg's destination: before service, so that waiting counts, or after it.
    breaks: tuple[Literal["", "before", "after"], ...] | None = None


class Plan(Record):
    format_version: Literal[1] = 1
    routes: tuple[Route, ...]
