"""What a person sees at a terminal: the progress bar and the table of a front."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from pareto.fronts.dataset import objectives_of
from pareto.fronts.wording import decimals, heading, summary

_ROWS_ABRIDGED = 40


def aligned(columns: Sequence[Sequence[str]], left: Sequence[int] = ()) -> str:
    """Columns of text, headings first, as lines that are never wrapped or cut to fit."""
    from rich.cells import cell_len

    padded = []
    for place, column in enumerate(columns):
        cells = ["".join(c if c.isprintable() else " " for c in cell) for cell in column]
        width = max(map(cell_len, cells))
        gaps = [" " * (width - cell_len(cell)) for cell in cells]
        padded.append([c + g if place in left else g + c for c, g in zip(cells, gaps, strict=True)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def front_table(whole: xr.Dataset, abridge: bool = False) -> str:
    """The points, the payoff table and what is proven."""
    front, size = whole, whole.sizes["point"]
    if abridge and size > 2 * _ROWS_ABRIDGED:
        front = whole.isel(point=np.linspace(0, size - 1, _ROWS_ABRIDGED).astype(int))
    values, objectives = front["value"].values, objectives_of(front)
    if not len(values):
        return summary(whole)
    places = [decimals(column) for column in values.T]

    def numbers(table: np.ndarray) -> list[list[str]]:
        return [
            [heading(objective), *(f"{value:.{digits}f}" for value in column)]
            for objective, column, digits in zip(objectives, table.T, places, strict=True)
        ]

    evolved = front.attrs["status"] == "heuristic"
    columns = [["point", *map(str, front["point"].values)], *numbers(values)]
    has_gaps = bool(front["joins_next"].any() and not front["joins_next"][:-1].all())
    shown = {"joins_next": has_gaps, "attained": not front["attained"].all()}
    shown |= {"supported": True, "proven": not front["proven"].all() and not evolved}
    for flag in filter(shown.get, shown):
        columns.append([flag, *("yes" if each else "no" for each in front[flag].values)])
    if "summary" in front:
        columns.append([front["summary"].attrs["long_name"], *front["summary"].values])
    parts = [aligned(columns, left=[len(columns) - 1] if "summary" in front else [])]
    if len(values) < size:
        parts.append(f"These are {len(values)} of the points. `pareto export` lists them all.")
    if len(values) > 1 and front["payoff"].notnull().all():
        best = ["payoff table", *(f"best {objective.name}" for objective in objectives)]
        parts.append(aligned([best, *numbers(front["payoff"].values)], left=[0]))
    attrs, unit = front.attrs, "evaluation" if evolved else "solve"
    effort = f"{attrs['solver']} {attrs['solver_version']}, {attrs['solves']} {unit}"
    effort += "s" * (int(attrs["solves"]) != 1)
    if attrs.get("tree_solves"):
        effort += f" ({attrs['tree_solves']} by the built-in tree)"
    parts.append(f"{summary(whole)}\nMethod {attrs['method']}, {effort}, {attrs['seconds']:.2f} s.")
    return "\n\n".join(parts)


def plan_heading(chosen: xr.Dataset) -> str:
    """Which plan was picked, why, and its values."""
    point = int(chosen["point"][0])
    which = (
        f"Between points {point} and {point + 1}" if "along" in chosen.attrs else f"Point {point}"
    )
    names, values = map(heading, objectives_of(chosen)), chosen["value"].values[0]
    table = aligned([list(names), [f"{value:.10g}" for value in values]], left=[0])
    return f"{which}: {chosen.attrs['picked']}.\n{table}"
