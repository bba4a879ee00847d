"""The view of a model's front: its decisions are the values of its variables."""

import re
from collections import Counter
from functools import cached_property
from importlib.resources import files
from itertools import pairwise
from typing import Any

import xarray as xr

from pareto.arrays import Floats
from pareto.errors import InputError
from pareto.files.tables.writing import Table, plain
from pareto.fronts.variables import solutions
from pareto.fronts.views import Course, Figure, Panel, Today, View, registered_view
from pareto.fronts.wording import digits_apart, figure
from pareto.presentation.terminal import aligned
from pareto.presentation.variable_groups import Grouping

_MOST_LISTED, _MOST_NAMED = 300, 3


class ModelView(View):
    def table(self) -> Table:
        found = zip(self.front["point"].values, solutions(self.front), strict=True)
        rows = [[int(point), name, plain(x)] for point, each in found for name, x in each.items()]
        return [["point", "variable", "value"], *rows]

    def solutions(self) -> list[Any]:
        return solutions(self.front)

    def text(self) -> str:
        values = solutions(self.front)[0]
        if not values:
            return "All variables are 0."
        columns = [["variable", *values], ["value", *(f"{x:.10g}" for x in values.values())]]
        return aligned(columns, left=[0]) + "\nAll other variables are 0."

    def document(self) -> dict[str, Any]:
        return {"solution": {name: plain(x) for name, x in solutions(self.front)[0].items()}}

    def panel(self, today: Today | None) -> Panel:
        from pareto.presentation.model_charts import changes_figure

        found, points = solutions(self.front), self.front["point"].values.tolist()
        changes = Counter(
            name
            for before, after in pairwise(found)
            for name in before | after
            if abs(before.get(name, 0.0) - after.get(name, 0.0)) > 1e-7
        )
        # Those that switch seldom come first: they are the decisions that shape the front.
        names = sorted(changes, key=changes.__getitem__) or list(found[0])
        listed = {name: place for place, name in enumerate(names[:_MOST_LISTED])}
        data = {
            "names": list(listed),
            "unlisted": len(names) - len(listed),
            "first": points[0],
            "plans": {
                point: {
                    listed[name]: float(f"{x:.7g}") for name, x in each.items() if name in listed
                }
                for point, each in zip(points, found, strict=True)
            },
        }
        script = (files(__package__) / "variables.js").read_text("utf-8")
        return Panel([changes_figure(names, points, found)] if changes else [], data, script)

    def changes_to(self, other: xr.Dataset) -> str:
        """The largest change in each of the smallest groups, or several where there is only one."""
        pair = self.front, other
        groups = self._grouping.changing([_totals(self._grouping, front, 0) for front in pair])
        if not groups:  # the changes cancel within each sum
            apart = Grouping(self.front["variable_name"].values.tolist(), is_summed=False)
            groups = apart.changing([_totals(apart, front, 0) for front in pair])
        ranked = sorted(
            (rank, len(series), group)
            for group, series in groups.items()
            for rank in range(len(series))
        )
        clauses = []
        for rank, _, group in ranked[:_MOST_NAMED]:
            _, name, (before, after) = groups[group][rank]
            way = "rises" if after > before else "falls"
            digits = digits_apart(before, after)
            clauses.append(f"{name} {way} from {figure(before, digits)} to {figure(after, digits)}")
        clauses += [f"{len(ranked) - _MOST_NAMED:,} more changes"] * (len(ranked) > _MOST_NAMED + 1)
        clauses += ["one more change"] * (len(ranked) == _MOST_NAMED + 1)
        text = "; ".join(clauses) or "No variable changes noticeably"
        return re.sub("^the sum", "The sum", text) + "."

    def overview(self, course: Course) -> list[Figure]:
        from pareto.presentation.model_charts import group_figures

        totals = [
            _totals(self._grouping, self.front, place) for place in range(self.front.sizes["point"])
        ]
        return group_figures(self._grouping.changing(totals), course)

    @cached_property
    def _grouping(self) -> Grouping:
        return Grouping(self.front["variable_name"].values.tolist())


def _totals(grouping: Grouping, front: xr.Dataset, place: int) -> Floats:
    variables, values = (front[f"solution_{key}"].values[place] for key in ("variable", "value"))
    return grouping.totals(variables, values)


def view_of(front: xr.Dataset) -> View:
    if "solution_variable" in front:
        return ModelView(front)
    if view := registered_view(front):
        return view
    raise InputError("This front holds no decisions that pareto can show.")
