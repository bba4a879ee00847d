"""A kind of vehicle: what it carries, what it costs and the rules of its driver's day."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from formulations.model.consumption import use_range
from formulations.model.energy import Energy
from formulations.model.energy.cmem import Cmem
from formulations.model.energy.tank import Tank
from formulations.model.presets import PRESETS
from formulations.model.schema import Amount, Name, Positive, Record

Speeds = Annotated[tuple[Positive, ...], Field(min_length=1, max_length=100)]


class Vehicle(Record):
    """A kind of vehicle. Each one of them drives at most one route."""

    name: Name
    capacity_kg: Positive
    count: Annotated[int, Field(ge=0, le=10**6)] | None = None  # None: as many as needed
    use_all: bool = False
    energy: Energy = Cmem()
    speeds_kmh: Speeds | None = None  # instead of the instance's
    optimum_speed_kmh: Positive | None = None  # for speed_deviation, instead of the cleanest
    fixed_cost: Amount = 0
    cost_per_km: Amount = 0
    cost_per_hour: Amount = 0
    cost_per_l: Amount = 0
    carbon_cost_per_l: Amount = 0
    preparation_min: Amount = 0  # at the depot, before it leaves, and again at each reload
    capacities: dict[Name, Amount] = Field(default_factory=dict)  # for the stops' further loads
    departure: Literal["opening", "free"] | None = None  # None: free if it has a shift limit
    max_shift_h: Positive | None = None  # from the start of loading to the end of its route
    max_km: Positive | None = None
    break_after_h: Positive | None = None  # of driving
    break_min: Positive | None = None
    depot: Name | None = None  # None: the instance's first
    returns: bool = True  # if not, its route ends at its last customer
    reloads: Annotated[int, Field(ge=0, le=10**6)] = 0
    own_co2: bool = False  # its emission factors stay, even where they equal a default

    @property
    def leaves_freely(self) -> bool:
        return self.departure == "free" or (self.departure is None and bool(self.max_shift_h))

    @cached_property
    def tanks(self) -> tuple[Tank, ...]:
        prices = {"cost": self.cost_per_l, "carbon_cost": self.carbon_cost_per_l}
        return tuple(replace(t, **prices) if t.litres else t for t in self.energy.tanks())  # type: ignore[arg-type]

    @cached_property
    def target_speed_kmh(self) -> float:
        return self.optimum_speed_kmh or self.energy.best_speed_kmh()

    @property
    def has_costs(self) -> bool:
        fuels = (tank.cost for tank in self.tanks)
        return any((self.fixed_cost, self.cost_per_km, self.cost_per_hour, *fuels))

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        """`preset` and `range_km` are shorthands for other fields."""
        if not isinstance(data, dict) or not data.keys() & {"preset", "range_km"}:
            return data
        data, own = dict(data), data.get("energy", {})
        if not isinstance(own, dict):
            raise ValueError("with a preset or a range_km, energy must be an object of fields")
        if (name := data.pop("preset", None)) is not None:
            if not (preset := PRESETS.get(str(name))):
                raise ValueError(f"its preset {name!r} is none of {', '.join(PRESETS)}")
            is_alike = own.get("model") in (None, preset.energy["model"])
            data["energy"] = preset.energy | own if is_alike else own
            data.setdefault("capacity_kg", preset.capacity_kg)
        if (range_km := data.pop("range_km", None)) is not None:
            if type(range_km) not in (int, float) or not range_km > 0:
                raise ValueError(f"its range_km should be a number above 0, not {range_km!r}")
            data = cls.model_validate(data).model_dump()
            use_range(data, range_km, "battery_kwh" in own)
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.use_all and self.count is None:
            raise ValueError("use_all needs a count")
        if (self.break_after_h is None) != (self.break_min is None):
            raise ValueError("break_after_h and break_min need each other")
        return self
