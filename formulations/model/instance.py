"""A routing instance. These classes are its JSON format: see docs/reference/instances.md."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from formulations.model.energy import Energy
from formulations.model.energy.cmem import Cmem
from formulations.model.energy.tank import Fuel, Tank
from formulations.model.globe import great_circle_km
from formulations.model.schema import Amount, Name, Number, Positive, Record

FORMAT_VERSION = 1
KM_A_MILE = 1.609344
MOST_SITES = 5000

Matrix = tuple[tuple[Amount, ...], ...]
Speeds = Annotated[tuple[Positive, ...], Field(min_length=1, max_length=100)]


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


class SoftWindows(Record):
    """Customers may be served outside their windows, at a price. The depot's hours stay hard."""

    early_cost_per_min: Amount = 0
    late_cost_per_min: Amount = 1
    waiting: bool = True  # whether a vehicle that is early waits for the window to open
    late_departure: bool = False  # whether it may leave just in time for its first customer


class Stop(Site):
    """A customer, or the depot. At the depot the window bounds the departure and the return."""

    demand_kg: Amount = 0
    earliest_min: Amount = 0
    latest_min: Amount | None = None
    service_min: Amount = 0

    @property
    def closes_min(self) -> float:
        return math.inf if self.latest_min is None else self.latest_min

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        if self.closes_min < self.earliest_min:
            raise ValueError(
                f"its window closes at minute {self.latest_min:g}, "
                f"before it opens at minute {self.earliest_min:g}"
            )
        return self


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
    preparation_min: Amount = 0  # at the depot, before it leaves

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

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if self.use_all and self.count is None:
            raise ValueError("use_all needs a count")
        return self


class Instance(Record):
    """Stops and trucks. Matrices are [from][to], over the depot, customers and stations."""

    format_version: Literal[1]
    name: str = "instance"
    description: str = ""
    notes: tuple[str, ...] = ()
    currency: str = ""
    depot: Stop
    customers: Annotated[tuple[Stop, ...], Field(min_length=1)]
    vehicles: Annotated[tuple[Vehicle, ...], Field(min_length=1)]
    stations: tuple[Station, ...] = ()
    stations_in_a_row: Annotated[int, Field(ge=0, le=5)] = 2
    soft_windows: SoftWindows | None = None
    skip_unreachable: bool = False  # plan without the customers that no vehicle can serve
    left_out: tuple[str, ...] = ()  # customers that were taken out, for the record
    distance_unit: Literal["km", "miles"] = "km"  # of the objective `distance`
    speeds_kmh: Speeds | None = None
    distance_km: Matrix | None = None
    travel_time_min: Matrix | None = None
    road_factor: Positive = 1.0  # on straight lines, where there is no matrix

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        return (self.depot, *self.customers)

    @cached_property
    def sites(self) -> tuple[Stop | Station, ...]:
        return (*self.stops, *self.stations)

    @property
    def active_vehicles(self) -> list[Vehicle]:
        return [vehicle for vehicle in self.vehicles if vehicle.count != 0]

    @property
    def km_per_unit(self) -> float:
        return KM_A_MILE if self.distance_unit == "miles" else 1.0

    @property
    def may_leave_late(self) -> bool:
        return bool(self.soft_windows and self.soft_windows.late_departure)

    def charges_partly(self, vehicle: Vehicle) -> bool:
        """Not under soft windows, where each minute of charging would trade against lateness."""
        return getattr(vehicle.energy, "recharge", "") == "partial" and not self.soft_windows

    def demand_kg(self, place: int) -> float:
        return self.stops[place].demand_kg if place < len(self.stops) else 0.0

    @cached_property
    def places(self) -> dict[str, int]:
        """The row of each site in the matrices."""
        return {site.name: place for place, site in enumerate(self.sites)}

    def distance(self, start: int, end: int) -> float:
        if self.distance_km:
            return self.distance_km[start][end]
        a, b = self.sites[start], self.sites[end]
        if self.is_on_the_globe:
            ends = (a.longitude or 0, a.latitude or 0), (b.longitude or 0, b.latitude or 0)
            return self.road_factor * great_circle_km(*ends)
        return self.road_factor * math.dist((a.x_km or 0, a.y_km or 0), (b.x_km or 0, b.y_km or 0))

    @cached_property
    def is_on_the_globe(self) -> bool:
        """Whether distances come from latitudes and longitudes."""
        return not self.distance_km and self.depot.x_km is None and self.depot.latitude is not None

    def levels(self, vehicle: Vehicle) -> tuple[float, ...]:
        """The speeds that a vehicle may choose from; none where the time matrix decides."""
        return tuple(sorted(set(vehicle.speeds_kmh or self.speeds_kmh or ())))

    @model_validator(mode="after")
    def _check(self) -> Self:
        for kind, records in (("stops", self.sites), ("vehicles", self.vehicles)):
            [(name, uses)] = Counter(record.name for record in records).most_common(1)
            if uses > 1:
                raise ValueError(f"{uses} {kind} are named {name!r}; give each its own name")
        if len(self.sites) > MOST_SITES:
            raise ValueError(f"{len(self.sites)} sites are more than the limit of {MOST_SITES}")
        if self.depot.demand_kg or self.depot.service_min:
            raise ValueError("the depot can have no demand and no service time")
        self._check_matrices()
        for vehicle in self.vehicles:
            if bool(self.levels(vehicle)) == bool(self.travel_time_min):
                raise ValueError(
                    f"the vehicle {vehicle.name!r} needs either speeds_kmh or travel_time_min, "
                    f"but has {'both' if self.travel_time_min else 'neither'}"
                )
            self._check_speeds(vehicle)
        return self

    def _check_matrices(self) -> None:
        size = len(self.sites)
        for field in ("distance_km", "travel_time_min"):
            if (matrix := getattr(self, field)) is None:
                continue
            needed = f"but the depot and {len(self.customers)} customers"
            needed += f" and {len(self.stations)} stations" * bool(self.stations) + f" need {size}"
            if len(matrix) != size:
                raise ValueError(f"{field} has {len(matrix)} rows, {needed}")
            for stop, row in zip(self.sites, matrix, strict=True):
                if len(row) != size:
                    raise ValueError(f"{field} has {len(row)} entries for {stop.name!r}, {needed}")
        pair = ("latitude", "longitude") if self.is_on_the_globe else ("x_km", "y_km")
        for stop in () if self.distance_km else self.sites:
            if any(getattr(stop, field) is None for field in pair):
                raise ValueError(
                    f"{stop.name!r} needs {' and '.join(pair)}, as there is no distance_km"
                )

    def _check_speeds(self, vehicle: Vehicle) -> None:
        speeds = dict.fromkeys(self.levels(vehicle), "")
        for start, row in enumerate(self.travel_time_min or ()):
            for end, minutes in enumerate(row):
                if start != end and (km := self.distance(start, end)):
                    leg = f" from {self.sites[start].name!r} to {self.sites[end].name!r}"
                    if not minutes:
                        raise ValueError(f"the {km:g} km{leg} take no time in travel_time_min")
                    speeds[60 * km / minutes] = leg
        fuel = vehicle.tanks[0].fuel
        for speed, leg in speeds.items():
            if min(vehicle.energy.use_per_km(fuel, speed, load, 1) for load in (0, 1)) <= 0:
                raise ValueError(
                    f"{speed:.3g} km/h{leg} is outside the range of the "
                    f"{vehicle.energy.model} model of the vehicle {vehicle.name!r}"
                )
