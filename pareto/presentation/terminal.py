"""What a person sees at a terminal: the table of a front, and the heading of a plan."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pareto.fronts.dataset import objectives_of
from pareto.fronts.plain import AnyDataset
from pareto.fronts.wording import decimals, heading, quality, summary

if TYPE_CHECKING:
    import xarray as xr

_ROWS_ABRIDGED = 40


def aligned(columns: Sequence[Sequence[str]], left: Sequence[int] = ()) -> str:
    """Columns of text, headings first, as lines that are never wrapped or cut to fit."""
    padded = []
    for place, column in enumerate(columns):
        cells = ["".join(c if c.isprintable() else " " for c in cell) for cell in column]
        width = max(map(_width, cells))
        gaps = [" " * (width - _width(cell)) for cell in cells]
        padded.append([c + g if place in left else g + c for c, g in zip(cells, gaps, strict=True)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _width(cell: str) -> int:
    if cell.isascii():
        return len(cell)
    from rich.cells import cell_len

    return cell_len(cell)


def front_table(front: AnyDataset, abridge: bool = False) -> str:
    """The points, the payoff table and what is proven."""
    size = front.sizes["point"]
    if not size:
        return summary(front)
    is_abridged = abridge and size > 2 * _ROWS_ABRIDGED
    rows = np.linspace(0, size - 1, _ROWS_ABRIDGED).astype(int) if is_abridged else np.arange(size)

    def listed(name: str) -> np.ndarray:
        return front[name].values[rows]

    values, objectives = listed("value"), objectives_of(front)
    places = [decimals(column) for column in values.T]

    def numbers(table: np.ndarray) -> list[list[str]]:
        return [
            [heading(objective), *(f"{value:.{digits}f}" for value in column)]
            for objective, column, digits in zip(objectives, table.T, places, strict=True)
        ]

    evolved = front.attrs["status"] == "heuristic"
    columns = [["point", *map(str, listed("point"))], *numbers(values)]
    has_gaps = bool(listed("joins_next").any() and not listed("joins_next")[:-1].all())
    shown = {"joins_next": has_gaps, "attained": not listed("attained").all()}
    shown |= {"supported": True, "proven": not listed("proven").all() and not evolved}
    for flag in filter(shown.get, shown):
        columns.append([flag, *("yes" if each else "no" for each in listed(flag))])
    if "summary" in front:
        columns.append([front["summary"].attrs["long_name"], *listed("summary")])
    parts = [aligned(columns, left=[len(columns) - 1] if "summary" in front else [])]
    if len(values) < size:
        parts.append(f"These are {len(values)} of the points. `pareto export` lists them all.")
    if len(values) > 1 and not np.isnan(front["payoff"].values).any():
        best = ["payoff table", *(f"best {objective.name}" for objective in objectives)]
        parts.append(aligned([best, *numbers(front["payoff"].values)], left=[0]))
    attrs, unit = front.attrs, "evaluation" if evolved else "solve"
    effort = f"{attrs['solver']} {attrs['solver_version']}, {attrs['solves']} {unit}"
    effort += "s" * (int(attrs["solves"]) != 1)
    if attrs.get("tree_solves"):
        effort += f" ({attrs['tree_solves']} by the built-in branch and bound)"
    parts += [attrs["emission_basis"]] if "emission_basis" in attrs else []
    parts.append(f"{summary(front)}\nMethod {attrs['method']}, {effort}, {attrs['seconds']:.2f} s.")
    return "\n\n".join(parts)


def plan_heading(chosen: "xr.Dataset") -> str:
    """Which plan was picked, why, and its values."""
    point = int(chosen["point"][0])
    which = (
        f"Between points {point} and {point + 1}" if "along" in chosen.attrs else f"Point {point}"
    )
    names, values = map(heading, objectives_of(chosen)), chosen["value"].values[0]
    table = aligned([list(names), [f"{value:.10g}" for value in values]], left=[0])
    caveat = "" if chosen.attrs["status"] == "complete" else ", among the plans found"
    return f"{which}: {chosen.attrs['picked']}{caveat}.{quality(chosen)}\n{table}"
