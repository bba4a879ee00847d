"""A plan: which vehicle visits whom, in what order and how fast."""

from typing import Literal

from pydantic import AliasChoices, Field

from formulations.schema import Name, Positive, Record

FORMAT_VERSION = 1


class Route(Record):
    vehicle: Name = Field(validation_alias=AliasChoices("vehicle", "vehicle_type"))
    stops: tuple[Name, ...] = Field(validation_alias=AliasChoices("stops", "nodes"))
    # One for each leg, the return included. Without them, the vehicle's fastest level.
    speeds_kmh: tuple[Positive, ...] | None = Field(
        default=None, validation_alias=AliasChoices("speeds_kmh", "leg_speeds_kmh")
    )


class Plan(Record):
    format_version: Literal[1] = 1
    routes: tuple[Route, ...]
