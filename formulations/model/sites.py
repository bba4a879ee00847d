"""The places of an instance: depots, customers and stations."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from formulations.model.energy.tank import Fuel
from formulations.model.schema import Amount, Name, Number, Record


class Site(Record):
    name: Name
    x_km: Number | None = None
    y_km: Number | None = None
    # In degrees. They place it on maps, and give distances if neither a matrix nor x and y do.
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-360, le=360)] | None = None


class Station(Site):
    """A place to refill, open all day and to any number of vehicles."""

    fuels: Annotated[tuple[Fuel, ...], Field(min_length=1)]
    refill_min: Amount = 0  # for each visit; charging takes its own time on top


class Stop(Site):
    """A customer, or a depot. At a depot the window bounds the departure and the return."""

    demand_kg: Amount = 0
    earliest_min: Amount = 0
    latest_min: Amount | None = None
    service_min: Amount = 0
    loads: dict[Name, Amount] = Field(default_factory=dict)  # further measures, such as pallets
    pickup_kg: Amount = 0  # collected here
    earliest2_min: Amount | None = None  # a second window, after the first
    latest2_min: Amount | None = None
    vehicles: tuple[Name, ...] = ()  # those that may come here; none for all
    skip_cost: Amount | None = None  # makes the stop optional
    release_min: Amount = 0  # its goods cannot be loaded earlier

    @property
    def closes_min(self) -> float:
        return math.inf if self.latest_min is None else self.latest_min

    @property
    def windows(self) -> tuple[tuple[float, float], ...]:
        """When each window opens and closes."""
        first = (self.earliest_min, self.closes_min)
        if self.earliest2_min is None:
            return (first,)
        closes = math.inf if self.latest2_min is None else self.latest2_min
        return first, (self.earliest2_min, closes)

    def admits(self, vehicle: str) -> bool:
        return not self.vehicles or vehicle in self.vehicles

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        for opens, closes in self.windows:
            if closes < opens:
                raise ValueError(
                    f"its window closes at minute {closes:g}, before it opens at minute {opens:g}"
                )
        if self.earliest2_min is None and self.latest2_min is not None:
            raise ValueError("latest2_min needs earliest2_min")
        if self.earliest2_min is not None and self.earliest2_min < self.closes_min:
            raise ValueError(
                f"its second window opens at minute {self.earliest2_min:g}, "
                "before the first has closed"
            )
        return self
