"""Routing fronts in exports and reports. `view_of` is the entry point that pareto finds."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from formulations.evaluation.decisions import describe, instance_of, plan_in
from formulations.evaluation.plans import Evaluation, evaluate
from formulations.model.instance import Instance
from formulations.model.plan import Plan
from formulations.presentation.changes import changes
from formulations.presentation.driver_sheet import handout
from formulations.presentation.geojson import feature_collection
from formulations.presentation.schedule import report
from formulations.presentation.shortfalls import shortfalls
from formulations.readers.plans import evaluate_file
from pareto.files.tables.writing import Table, plain
from pareto.fronts.plain import as_xarray
from pareto.fronts.views import Background, Finding, Handout, Lot, Panel, Today, View
from pareto.problems.objective import Objective


def view_of(front: xr.Dataset) -> View | None:
    return RoutingView(front) if "route" in front and "instance" in front else None


class RoutingView(View):
    @cached_property
    def _instance(self) -> Instance:
        return instance_of(self.front)

    def _plan(self, point: int | None = None) -> Plan:
        row = self.front.isel(point=0) if point is None else self.front.sel(point=point)
        return plan_in(self._instance, row)

    def _evaluation(self, point: int | None = None) -> Evaluation:
        return evaluate(self._instance, self._plan(point))

    def table(self) -> Table:
        front = self.front
        names = [name for name in front.data_vars if front[name].dims == ("point", "leg")]
        places, legs = np.nonzero(front["route"].values >= 0)
        columns = [front["point"].values[places], *(front[n].values[places, legs] for n in names)]
        return [["point", *names], *(list(map(plain, row)) for row in zip(*columns, strict=True))]

    def solutions(self) -> list[Any]:
        (_, *names), *rows = self.table()
        legs: dict[int, list[Any]] = {point: [] for point in self.front["point"].values}
        for point, *row in rows:
            legs[point].append(dict(zip(names, row, strict=True)))
        return list(legs.values())

    def text(self) -> str:
        return report(self._instance, self._evaluation(), self.front["objective"].values.tolist())

    def document(self) -> dict[str, Any]:
        """A plan as `pareto check` reads it, and its legs."""
        document = self._plan().model_dump(mode="json", exclude_none=True)
        skipped = self._evaluation().skipped
        return document | ({"skipped": skipped} if skipped else {}) | {"legs": self.solutions()[0]}

    def handout(self) -> Handout:
        return handout(self._instance, self._evaluation(), super().handout().table)

    def facts(self) -> dict[str, Any]:
        return {"emission_basis": self.emission_basis()}

    def emission_basis(self) -> str:
        return str(self.front.attrs.get("emission_basis") or self._instance.emission_basis)

    def changes_to(self, other: xr.Dataset) -> str:
        after = evaluate(self._instance, plan_in(self._instance, other.isel(point=0)))
        return changes(self._instance, self._evaluation(), after)

    def findings(self, named: dict[int, str]) -> list[Finding]:
        plans = {title: self._evaluation(point) for point, title in named.items()}
        return shortfalls(self._instance, plans)

    def cells_a_plan(self) -> int:
        return self.front.sizes.get("leg", 1)

    def geojson(self) -> dict[str, Any]:
        return feature_collection(self._instance, self._evaluation())

    def judge(self, plan: Path) -> Today:
        judged = evaluate_file(plan, self._instance)
        first, second = (judged.objectives[name] for name in self.front["objective"].values)
        return Today((first, second), judged.broken, as_xarray(describe(self._instance, [judged])))

    def lot(self, objective: Objective) -> Lot | None:
        soft = self._instance.soft_windows if objective.name == "service" else None
        optional = any(stop.skip_cost is not None for stop in self._instance.customers)
        if objective.name == "service" and optional:
            name = "penalties" if soft else "skip costs"
            return Lot(1.0, f"{objective.unit or 'unit'} of {name}", name)
        if soft and soft.late_cost_per_min and not soft.early_cost_per_min:
            return Lot(60 * soft.late_cost_per_min, "hour of lateness", "lateness penalty")
        if soft:
            return Lot(1.0, f"{objective.unit or 'unit'} of window penalty", "window penalty")
        words = {
            "fuel": "litre of fuel",
            "vehicles": "vehicle",
            "duration": "hour on the road",
        }
        return Lot(1.0, words[objective.name]) if objective.name in words else None

    def panel(self, today: Today | None) -> Panel:
        from formulations.presentation.panel import plan_panel

        return plan_panel(self._instance, self.front, today.decisions if today else None)

    def background(self, currency: str) -> Background:
        from formulations.presentation.background import background

        return background(self._instance, currency)
