"""A routing instance. These classes are its JSON format: see docs/reference/instances.md."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from statistics import median
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from formulations.model import emissions
from formulations.model.globe import great_circle_km
from formulations.model.schema import Amount, Positive, Record
from formulations.model.sites import Station, Stop
from formulations.model.vehicle import Speeds, Vehicle
from pareto.arrays import Flags

FORMAT_VERSION = 1
KM_A_MILE = 1.609344
MOST_SITES = 5000

# An entry of a matrix stands for "no road" from this size, and this many times a short leg.
_HUGE, _HUGE_FACTOR = 1e6, 1e4

Matrix = tuple[tuple[Amount | None, ...], ...]  # None: there is no road


class SoftWindows(Record):
    """Customers may be served outside their windows, at a price. The depot's hours stay hard."""

    early_cost_per_min: Amount = 0
    late_cost_per_min: Amount = 1
    waiting: bool = True  # whether a vehicle that is early waits for the window to open
    late_departure: bool = False  # whether it may leave just in time for its first customer


class Instance(Record):
    """Stops and trucks. Matrices are [from][to], over `sites`."""

    format_version: Literal[1]
    name: str = "instance"
    description: str = ""
    notes: tuple[str, ...] = ()
    currency: str = ""
    # These two choose published factors for the vehicles that have none of their own.
    co2_scope: emissions.Scope | None = None
    grid: str | None = None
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
    other_depots: tuple[Stop, ...] = ()
    backhauls: bool = False  # a trip makes all its deliveries, at least one, and only then collects
    unchecked: tuple[str, ...] = ()  # columns of the input that look like rules, but are not kept

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        return (self.depot, *self.customers)

    @cached_property
    def sites(self) -> tuple[Stop | Station, ...]:
        return (*self.stops, *self.stations, *self.other_depots)

    @property
    def depots(self) -> tuple[Stop, ...]:
        return (self.depot, *self.other_depots)

    def is_customer(self, place: int) -> bool:
        return 0 < place < len(self.stops)

    def customers_on(self, stops: Iterable[str]) -> list[int]:
        """The places of those of a route's stops that are customers."""
        return [place for name in stops if self.is_customer(place := self.places[name])]

    def depot_of(self, vehicle: Vehicle) -> Stop:
        return next((each for each in self.depots if each.name == vehicle.depot), self.depot)

    @property
    def active_vehicles(self) -> list[Vehicle]:
        return [vehicle for vehicle in self.vehicles if vehicle.count != 0]

    @property
    def km_per_unit(self) -> float:
        return KM_A_MILE if self.distance_unit == "miles" else 1.0

    @property
    def may_leave_late(self) -> bool:
        return bool(self.soft_windows and self.soft_windows.late_departure)

    @property
    def emission_basis(self) -> str:
        """What the objective `co2` counts, in a sentence or two."""
        return emissions.basis(self.active_vehicles or self.vehicles, self.co2_scope, self.grid)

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
        """Infinite where there is no road, by either matrix."""
        for matrix, huge in self._matrices:
            if start != end and ((entry := matrix[start][end]) is None or entry >= huge):
                return math.inf
        if self.distance_km:
            return self.distance_km[start][end] or 0.0
        a, b = self.sites[start], self.sites[end]
        if self.is_on_the_globe:
            ends = (a.longitude or 0, a.latitude or 0), (b.longitude or 0, b.latitude or 0)
            return self.road_factor * great_circle_km(*ends)
        return self.road_factor * math.dist((a.x_km or 0, a.y_km or 0), (b.x_km or 0, b.y_km or 0))

    def missing_roads(self) -> Flags:
        """[from, to]: where `distance` is infinite.

        It is not cached, since instances that hold an array could not be compared.
        """
        missing = np.zeros((len(self.sites),) * 2, bool)
        for matrix, huge in self._matrices:
            missing |= ~(np.array(matrix, float) < huge)
        np.fill_diagonal(missing, False)
        return missing

    @cached_property
    def _matrices(self) -> list[tuple[Matrix, float]]:
        """Each matrix, and the size from which its entries mean that there is no road."""
        matrices = [each for each in (self.distance_km, self.travel_time_min) if each]
        return [(each, _huge_entry(each)) for each in matrices]

    @cached_property
    def is_on_the_globe(self) -> bool:
        """Whether distances come from latitudes and longitudes."""
        return not self.distance_km and self.depot.x_km is None and self.depot.latitude is not None

    def levels(self, vehicle: Vehicle) -> tuple[float, ...]:
        """The speeds that a vehicle may choose from; none where the time matrix decides."""
        return tuple(sorted(set(vehicle.speeds_kmh or self.speeds_kmh or ())))

    @field_validator("co2_scope", mode="before")
    @classmethod
    def _shorten_scope(cls, scope: object) -> object:
        if not isinstance(scope, str):
            return scope
        short = scope.lower().removesuffix("-to-wheel")
        return {"ttw": "tank", "wtw": "well"}.get(short, short)

    @field_validator("grid")
    @classmethod
    def _check_grid(cls, grid: str | None) -> str | None:
        if grid is not None and (grid := grid.upper().replace("GB", "UK")) not in emissions.GRIDS:
            raise ValueError(
                f"{grid!r} is none of {', '.join(emissions.GRIDS)}. "
                "For another grid, give its factor as co2_kg_per_kwh"
            )
        return grid

    @field_validator("vehicles")
    @classmethod
    def _use_tables(cls, fleet: tuple[Vehicle, ...], info: ValidationInfo) -> tuple[Vehicle, ...]:
        scope, grid = info.data.get("co2_scope"), info.data.get("grid")
        return tuple(emissions.with_tables(vehicle, scope, grid) for vehicle in fleet)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for kind, records in (("stops", self.sites), ("vehicles", self.vehicles)):
            [(name, uses)] = Counter(record.name for record in records).most_common(1)
            if uses > 1:
                raise ValueError(f"{uses} {kind} are named {name!r}; give each its own name")
        if len(self.sites) > MOST_SITES:
            raise ValueError(f"{len(self.sites)} sites are more than the limit of {MOST_SITES}")
        self._check_depots()
        self._check_customers()
        self._check_matrices()
        for vehicle in self.vehicles:
            if bool(self.levels(vehicle)) == bool(self.travel_time_min):
                raise ValueError(
                    f"the vehicle {vehicle.name!r} needs either speeds_kmh or travel_time_min, "
                    f"but has {'both' if self.travel_time_min else 'neither'}"
                )
            self._check_speeds(vehicle)
        return self

    def _check_depots(self) -> None:
        for depot in self.depots:
            if depot.demand_kg or depot.service_min:
                raise ValueError("the depot can have no demand and no service time")
            fields = ("loads", "pickup_kg", "earliest2_min", "vehicles", "skip_cost", "release_min")
            for field in (each for each in fields if getattr(depot, each)):
                raise ValueError(f"the depot {depot.name!r} can have no {field}")
        for vehicle in self.vehicles:
            if vehicle.depot not in (None, *(depot.name for depot in self.depots)):
                raise ValueError(
                    f"the vehicle {vehicle.name!r} starts at {vehicle.depot!r}, which is no depot"
                )

    def _check_customers(self) -> None:
        names = {vehicle.name for vehicle in self.vehicles}
        for stop in self.customers:
            for name in (each for each in stop.vehicles if each not in names):
                raise ValueError(f"{stop.name!r} admits {name!r}, which is not in the fleet")
            if stop.release_min and self.may_leave_late:
                raise ValueError(
                    f"{stop.name!r} has a release time, which late_departure cannot take. "
                    "Use departure=free in its place"
                )

    def _check_matrices(self) -> None:
        size = len(self.sites)
        for field in ("distance_km", "travel_time_min"):
            if (matrix := getattr(self, field)) is None:
                continue
            needed = f"but the depot and {len(self.customers)} customers"
            needed += f" and {len(self.stations)} stations" * bool(self.stations)
            needed += f" and {len(self.other_depots)} other depots" * bool(self.other_depots)
            needed += f" need {size}"
            if len(matrix) != size:
                raise ValueError(f"{field} has {len(matrix)} rows, {needed}")
            for stop, row in zip(self.sites, matrix, strict=True):
                if len(row) != size:
                    raise ValueError(f"{field} has {len(row)} entries for {stop.name!r}, {needed}")
        if self.travel_time_min and not any(map(any, self.travel_time_min)):
            for place in range(1, size):
                if 1 < (km := self.distance(0, place)) < math.inf:
                    raise ValueError(
                        f"all legs take no time in travel_time_min, even one of {km:g} km"
                    )
        pair = ("latitude", "longitude") if self.is_on_the_globe else ("x_km", "y_km")
        for stop in () if self.distance_km else self.sites:
            if any(getattr(stop, field) is None for field in pair):
                raise ValueError(
                    f"{stop.name!r} needs {' and '.join(pair)}, as there is no distance_km"
                )

    def _check_speeds(self, vehicle: Vehicle) -> None:
        speeds = dict.fromkeys(self.levels(vehicle), "")
        # The other models hold at any speed, and a table has many legs.
        times = self.travel_time_min if vehicle.energy.model == "meet" else None
        for start, row in enumerate(times or ()):
            for end, minutes in enumerate(row):
                if start != end and minutes and 0 < (km := self.distance(start, end)) < math.inf:
                    leg = f" from {self.sites[start].name!r} to {self.sites[end].name!r}"
                    speeds[60 * km / minutes] = leg
        fuel = vehicle.tanks[0].fuel
        for speed, leg in speeds.items():
            if min(vehicle.energy.use_per_km(fuel, speed, load, 1) for load in (0, 1)) <= 0:
                raise ValueError(
                    f"{speed:.3g} km/h{leg} is outside the range of the "
                    f"{vehicle.energy.model} model of the vehicle {vehicle.name!r}"
                )


def _huge_entry(matrix: Matrix) -> float:
    """The size from which an entry is a stand-in for "no road"."""
    shortest = (min(filter(None, row), default=0.0) for row in matrix)
    return max(_HUGE, _HUGE_FACTOR * median(shortest))
