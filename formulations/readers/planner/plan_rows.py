"""One route of a plan, from its rows in a sheet."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from formulations.evaluation.driving import drive
from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.model.vehicle import Vehicle
from pareto.errors import unknown
from pareto.files.tables.records import Findings, Records, as_name, folded
from pareto.files.tables.sheets import Row
from pareto.files.tables.times import clock_time

_BREAK = re.compile(r"(?:([\d_]+)_?min_?)?(on_arrival|before|before_leaving|after|yes|x|true|1|)")
_NO_BREAK = ("", "no", "false", "0", "none")


class Names:
    """The names that cells mean, in any letter case, and less the mark that kept them text."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
        self._known = {"vehicle": _spellings(self._vehicles), "stop": _spellings(instance.places)}

    def find(self, kind: str, text: str) -> str | None:
        spellings = (text, text.removeprefix("'"))
        tries = (*spellings, *map(folded, spellings))
        return next(filter(None, map(self._known[kind].get, tries)), None)

    def stop(self, records: Records, row: Row) -> str:
        if name := self.find("stop", text := records.text(row, "destination")):
            return name
        words = str(unknown("stop", text, self.instance.places)) if text else "names no stop."
        records.fault(row[0], "destination", words)
        return self.instance.depot.name

    def vehicle(self, records: Records, row: Row) -> Vehicle:
        fault = partial(records.fault, row[0], "vehicle")
        return self.vehicle_called(records.text(row, "vehicle"), fault)

    def vehicle_called(self, text: str, fault: Callable[[str], None]) -> Vehicle:
        if name := self.find("vehicle", text):
            return self._vehicles[name]
        fault(str(unknown("vehicle", text, self._vehicles)))
        return self.instance.vehicles[0]


def _spellings(names: Iterable[str]) -> dict[str, str]:
    exact = {as_name(name): name for name in names}
    return {folded(text): name for text, name in reversed(exact.items())} | exact


class RouteRows:
    def __init__(
        self,
        records: Records,
        rows: list[Row],
        names: Names,
        vehicle: Vehicle,
        findings: Findings,
        where: str,
    ) -> None:
        self._records, self._names, self._instance = records, names, names.instance
        self._vehicle, self._findings, self._where = vehicle, findings, where
        self._depot = self._instance.depot_of(vehicle)
        self._rows = self._in_sequence(rows)
        self._stops = [names.stop(records, row) for row in self._rows]
        self._has_start = self._stops[:1] == [self._depot.name]
        self._lacks_return = vehicle.returns and self._stops[-1:] != [self._depot.name]
        self._legs = self._rows[self._has_start :]  # the row of each leg's destination
        self._is_changed = "origin" in records.found and not self._is_as_picked()

    def route(self) -> dict[str, Any]:
        """Times and charges that `pareto pick` chose for another order of stops are not kept."""
        records, instance, vehicle = self._records, self._instance, self._vehicle
        route: dict[str, Any] = {"vehicle": vehicle.name, "stops": self._stops}
        if not self._legs:
            return route
        if not instance.travel_time_min:
            route["speeds_kmh"] = self._speeds()
        if vehicle.tanks[1:] and "fuel" in records.found:
            fuels = [records.word(row, "fuel") for row in self._legs] + [""] * self._lacks_return
            route["fuels"] = [fuel or vehicle.tanks[0].fuel for fuel in fuels]
        route |= {"departure_min": self._departure(), "breaks": self._breaks()}
        chosen = ["its departure"] * (vehicle.leaves_freely and route["departure_min"] is None)
        chosen += ["its breaks"] * bool(vehicle.break_min and route["breaks"] is None)
        if instance.charges_partly(vehicle):
            route["charges_kwh"] = self._numbers("refilled", self._legs, 0.0)
            if self._is_changed and self._is_better_charged_fully(route):
                route["charges_kwh"] = None
                chosen.append("its charges")
        if "origin" not in records.found:  # what `pareto pick` wrote holds more than is read back
            self._note_unused(route)
        if self._is_changed and chosen:
            self._note(f"its stops were changed, so the check chooses {' and '.join(chosen)} anew.")
        return route

    def _note(self, words: str) -> None:
        self._findings.assumptions.append(f"{self._where}: {words}")

    def _note_unused(self, route: dict[str, Any]) -> None:
        reasons = {
            "speed_kmh": "the travel times decide" * ("speeds_kmh" not in route),
            "refilled": "a station fills this vehicle up" * ("charges_kwh" not in route),
            "departure_min": "shift_starts sets the start" * (not self._instance.may_leave_late),
        }
        for key, reason in reasons.items():
            if reason and not all(self._records.is_blank(row, key) for row in self._rows):
                self._note(f"the column {key} is not used, as {reason}.")

    def _in_sequence(self, rows: list[Row]) -> list[Row]:
        """A row without a number stays behind the row above it."""
        keys, taken, key = [], dict[float, int](), -math.inf
        for row in rows:
            if (number := self._records.number(row, "sequence")) is not None:
                key = number
                if taken.setdefault(key, row[0]) != row[0]:
                    words = f"{key:g} is also in row {taken[key]}. Give each stop its own number."
                    self._records.fault(row[0], "sequence", words)
            keys.append(key)
        if 0 < len(taken) < len(rows):
            self._note("the stops with no sequence number are driven where their rows stand.")
        if any(a > b for a, b in pairwise(keys)):
            self._note(
                "its stops are driven in the order of the column sequence, not that of the rows. "
                "To drive them as they stand, empty that column."
            )
        return [row for _, row in sorted(zip(keys, rows, strict=True), key=lambda pair: pair[0])]

    def _is_as_picked(self) -> bool:
        origins = [
            self._names.find("stop", self._records.text(row, "origin")) for row in self._legs
        ]
        path = [self._depot.name, *self._stops[self._has_start :]]
        # An open route that has lost its last stop may show it only by ending in a break.
        ends_in_a_break = self._legs and not self._records.is_blank(self._legs[-1], "driver_break")
        return origins == path[:-1] and (self._lacks_return or not ends_in_a_break)

    def _numbers(self, key: str, rows: list[Row], usual: float) -> list[float] | None:
        """One for each leg, if the rows give any."""
        given = [self._records.number(row, key) for row in rows]
        if all(each is None for each in given):
            return None
        given += [None] * (len(self._legs) + self._lacks_return - len(rows))
        return [usual if each is None else each for each in given]

    def _speeds(self) -> list[float] | None:
        levels, rows = self._instance.levels(self._vehicle), self._legs
        has_first = not self._records.is_blank(self._rows[0], "speed_kmh")
        if self._has_start and self._lacks_return and has_first:
            rows = self._rows  # each row names where a leg starts
        speeds = self._numbers("speed_kmh", rows, levels[-1])
        # A spreadsheet keeps fewer digits than a speed that was converted from mph has.
        near = partial(math.isclose, rel_tol=1e-8)
        return speeds and [next((k for k in levels if near(k, each)), each) for each in speeds]

    def _departure(self) -> float | None:
        """The clock time is rounded, so the exact one counts where the two agree."""
        records, first = self._records, self._rows[0]
        cells = [(row, "shift_starts") for row in self._rows]
        cells += [(first, "arrives")] * self._has_start
        row, key = next((cell for cell in cells if not records.is_blank(*cell)), (first, ""))
        exact = records.number(row, "sets_out_min")
        if exact is None and self._instance.may_leave_late:
            leaves = records.number(row, "departure_min")
            exact = None if leaves is None else max(leaves - self._vehicle.preparation_min, 0.0)
        written = exact
        if exact is None and "origin" in records.found:
            written = self._depot.earliest_min
        if key and (written is None or not self._says(row, key, written)):
            return records.time_of_day(row, key)
        return None if self._is_changed else exact

    def _says(self, row: Row, key: str, minutes: float) -> bool:
        if math.isnan(minutes) or self._records.text(row, key) == clock_time(minutes):
            return True
        return abs((self._records.time_of_day(row, key) or 0.0) - minutes) <= 0.5 + 1e-6

    def _breaks(self) -> list[str] | None:
        """None leaves them to the evaluator."""
        found = self._records.found
        if not self._vehicle.break_min or not {"break", "driver_break"} & set(found):
            return None
        columns = [key for key in ("break", "driver_break") if key in found]
        given, *picked = ([self._break(row, key) for row in self._legs] for key in columns)
        if "driver_break" not in found and not any(given):
            return None
        if self._is_changed and "driver_break" in found and picked in ([], [given]):
            return None
        return given + [""] * self._lacks_return

    def _break(self, row: Row, key: str) -> str:
        if self._records.is_blank(row, key) or (word := self._records.word(row, key)) in _NO_BREAK:
            return ""
        if not (match := _BREAK.fullmatch(word)):
            text = self._records.text(row, key)[:40]
            self._records.fault(row[0], key, f"{text!r} is no break. Write before or after.")
            return ""
        if match[1] and match[1].strip("_").replace("_", ".") != f"{self._vehicle.break_min:g}":
            self._note(f"a break lasts {self._vehicle.break_min:g} min, as the fleet says.")
        return "before" if match[2] in ("on_arrival", "before") else "after"

    def _is_better_charged_fully(self, route: dict[str, Any]) -> bool:
        if self._findings.mistakes or not any(route["charges_kwh"] or ()):
            return False
        stated = Route.model_construct(**route)
        full = stated.model_copy(update={"charges_kwh": None})
        return len(drive(self._instance, full).broken) < len(drive(self._instance, stated).broken)
