"""A front, or one plan that was picked from it, as a file for other programs."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.files.disk import check_output, replacing
from pareto.files.tables.writing import Table, plain, write_csv, write_json, write_workbook
from pareto.fronts.dataset import CSV_VERSION, FLAGS, objectives_of
from pareto.fronts.scenarios import front_in
from pareto.fronts.views import registered_view
from pareto.fronts.wording import heading
from pareto.presentation.model_view import view_of
from pareto.presentation.plan import price_table

Writers = dict[str, Callable[[xr.Dataset, Path], None]]

_PLAN_ATTRIBUTES = ("scenario", "warnings", "shadow_prices_of", "cap_price")


def export(
    front: xr.Dataset | str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    scenario: Mapping[str, Any] | None = None,
) -> None:
    """Write a front, or a plan that was picked from one, as a file for other programs.

    Args:
        front: A front or the path of a stored one, or the plan that `pick` returns. A study that
            has kept its decisions will do.
        output: A `.csv`, `.xlsx` or `.json` file; for a plan on a map, also `.geojson`.
        scenario: For a study, the value of each parameter, such as `{"price": 2}`.
    """
    is_plan = isinstance(front, xr.Dataset) and "picked" in front.attrs
    path, writers = Path(output), PLAN_WRITERS if is_plan else WRITERS
    check_output(path, writers, [Path(front)] if isinstance(front, str | os.PathLike) else [])
    front = front_in(front, scenario)
    with replacing(path) as scratch:
        writers[path.suffix.lower()](front, scratch)


def _points(front: xr.Dataset) -> Table:
    """One row a point. The objectives come first, so that any tool can read them as x and y."""
    names = [each.name for each in objectives_of(front)]
    columns = [*front["value"].values.T, *(front[name].values for name in ("point", *FLAGS))]
    rows = ([*map(plain, row), front.attrs["status"]] for row in zip(*columns, strict=True))
    return [[*names, "point", *FLAGS, "status"], *rows]


def _about(front: xr.Dataset) -> dict[str, Any]:
    return view_of(front).facts() | {key: plain(value) for key, value in front.attrs.items()}


def _objectives(front: xr.Dataset) -> list[dict[str, Any]]:
    pairs = zip(objectives_of(front), front["tolerance"].values, strict=True)
    return [vars(objective) | {"tolerance": plain(limit)} for objective, limit in pairs]


def _write_csv(front: xr.Dataset, path: Path) -> None:
    """What holds for all points is repeated in further columns. Comments would trip CSV readers."""
    facts = {
        f"{key}_{each['name']}": each[key]
        for key in ("sense", "unit", "tolerance")
        for each in _objectives(front)
    }
    view = registered_view(front)
    facts |= {"csv_version": CSV_VERSION, **(view.facts() if view else {})}
    header, *rows = _points(front)
    write_csv([[*header, *facts], *([*row, *facts.values()] for row in rows)], path)


def _write_workbook(front: xr.Dataset, path: Path) -> None:
    objectives = _objectives(front)
    sheets: dict[str, Table] = {
        "front": _points(front),
        "decisions": view_of(front).table(),
        "objectives": [list(objectives[0]), *(list(each.values()) for each in objectives)],
        "about": [["attribute", "value"], *map(list, _about(front).items())],
    }
    write_workbook(sheets, path)


def _write_json(front: xr.Dataset, path: Path) -> None:
    points = [
        {
            "point": row[2],
            "value": row[:2],
            **dict(zip(FLAGS, row[3:], strict=False)),
            "solution": each,
        }
        for row, each in zip(_points(front)[1:], view_of(front).solutions(), strict=True)
    ]
    payoff = [list(map(plain, row)) for row in front["payoff"].values]
    document = _about(front) | {
        "objectives": _objectives(front),
        "payoff": payoff,
        "points": points,
    }
    write_json(document, path)


def _plan_facts(chosen: xr.Dataset) -> dict[str, Any]:
    pairs = zip(objectives_of(chosen), chosen["value"].values[0], strict=True)
    return {
        "input": chosen.attrs["input"],
        "picked": chosen.attrs["picked"],
        "status": chosen.attrs["status"],
        "point": plain(chosen["point"][0] + chosen.attrs.get("along", 0)),
        "objectives": {objective.name: plain(value) for objective, value in pairs},
        **view_of(chosen).facts(),
        **{key: chosen.attrs[key] for key in _PLAN_ATTRIBUTES if key in chosen.attrs},
    }


def _prices(chosen: xr.Dataset) -> dict[str, Table]:
    return {"shadow prices": price_table(chosen)} if "shadow_price" in chosen else {}


def _write_plan_csv(chosen: xr.Dataset, path: Path) -> None:
    table = view_of(chosen).handout().table
    for header, *rows in _prices(chosen).values():
        above = ([*row, *[None] * len(header)] for row in table[1:])
        table = [table[0] + header, *above, *([None] * len(table[0]) + row for row in rows)]
    write_csv(table, path)


def _write_plan_json(chosen: xr.Dataset, path: Path) -> None:
    document = _plan_facts(chosen) | view_of(chosen).document()
    for _, *rows in _prices(chosen).values():
        for key, wanted in (("shadow_prices", "row"), ("reduced_costs", "bound")):
            document[key] = {name: price for name, kind, price in rows if kind == wanted}
    write_json(document, path)


def _write_plan_workbook(chosen: xr.Dataset, path: Path) -> None:
    facts, handout = _plan_facts(chosen), view_of(chosen).handout()
    del facts["objectives"]
    values = zip(map(heading, objectives_of(chosen)), chosen["value"].values[0], strict=True)
    about = [["attribute", "value"], *map(list, (*facts.items(), *values, *handout.facts.items()))]
    write_workbook({"plan": handout.table, **_prices(chosen), "about": about}, path, handout.pages)


PLAN_WRITERS: Writers = {
    ".csv": _write_plan_csv,
    ".xlsx": _write_plan_workbook,
    ".geojson": lambda chosen, path: write_json(view_of(chosen).geojson(), path),
    ".json": _write_plan_json,
}
WRITERS: Writers = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".json": _write_json,
}
