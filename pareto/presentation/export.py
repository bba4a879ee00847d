"""A front, or one plan that was picked from it, as a file for other programs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.files.disk import replacing
from pareto.files.tables.writing import Table, plain, write_csv, write_json, write_workbook
from pareto.fronts.dataset import FLAGS, objectives_of
from pareto.fronts.wording import heading
from pareto.presentation.model_view import view_of

Writers = dict[str, Callable[[xr.Dataset, Path], None]]


def export(front: xr.Dataset, path: Path, writers: Writers) -> None:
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
    write_csv(_points(front), path)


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
        **{key: chosen.attrs[key] for key in ("warnings",) if key in chosen.attrs},
    }


def _write_plan_workbook(chosen: xr.Dataset, path: Path) -> None:
    facts, handout = _plan_facts(chosen), view_of(chosen).handout()
    del facts["objectives"]
    values = zip(map(heading, objectives_of(chosen)), chosen["value"].values[0], strict=True)
    about = [["attribute", "value"], *map(list, (*facts.items(), *values, *handout.facts.items()))]
    write_workbook({"plan": handout.table, "about": about}, path, handout.pages)


PLAN_WRITERS: Writers = {
    ".csv": lambda chosen, path: write_csv(view_of(chosen).handout().table, path),
    ".xlsx": _write_plan_workbook,
    ".geojson": lambda chosen, path: write_json(view_of(chosen).geojson(), path),
    ".json": lambda chosen, path: write_json(
        _plan_facts(chosen) | view_of(chosen).document(), path
    ),
}
WRITERS: Writers = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".json": _write_json,
}
