"""The view of a model's front: its decisions are the values of its variables."""

from collections import Counter
from importlib.resources import files
from itertools import pairwise
from typing import Any

import xarray as xr

from pareto.errors import InputError
from pareto.files.tables.writing import Table, plain
from pareto.fronts.dataset import solutions
from pareto.fronts.views import Figure, Panel, Today, View, registered_view
from pareto.presentation.terminal import aligned

_MOST_LISTED, _MOST_DRAWN, _MOST_COLUMNS = 300, 25, 60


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
        return Panel([_changes(names, points, found)] if changes else [], data, script)


def _changes(names: list[str], points: list[int], found: list[dict[str, float]]) -> Figure:
    import altair as alt

    stride, rows = -(-len(points) // _MOST_COLUMNS), []
    for name in names[:_MOST_DRAWN]:
        values = [each.get(name, 0.0) for each in found]
        low, high = min(values), max(values)
        rows += [
            {"variable": name, "plan": point, "value": x, "level": (x - low) / (high - low)}
            for point, x in zip(points[::stride], values[::stride], strict=True)
        ]
    cells = alt.Chart({"values": rows}, height=alt.Step(17)).mark_rect(
        stroke="white", strokeWidth=0.5
    )
    chart = cells.encode(
        x=alt.X("plan:O", axis=alt.Axis(labelAngle=0, labelOverlap=True, labelSeparation=6)),
        y=alt.Y("variable:N", sort=None, title=None),
        color=alt.Color("level:Q", legend=None, scale=alt.Scale(range=["#eef2f6", "#0b5fa5"])),
        tooltip=["variable:N", "plan:O", "value:Q"],
    )
    caption = "Pale is a variable's lowest value and dark its highest."
    if len(names) > _MOST_DRAWN:
        caption += f" Of {len(names)} that change, these {_MOST_DRAWN} do so least often."
    return Figure("The variables that change along the front", caption, chart, "wide")


def view_of(front: xr.Dataset) -> View:
    if "solution_variable" in front:
        return ModelView(front)
    if view := registered_view(front):
        return view
    raise InputError("This front holds no decisions that pareto can show.")
