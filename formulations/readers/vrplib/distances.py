"""The distances of a VRPLIB file: from its coordinates, or from a matrix in any layout."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from formulations.readers.vrplib.file import File
from pareto.arrays import Floats

KEYS = ("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION")

# For each EDGE_WEIGHT_TYPE, the distance of two coordinate differences, and its rounding.
_METRICS: dict[str, tuple[Callable[[float, float], float], str]] = {
    "EUC_2D": (math.hypot, "nearest"),
    "CEIL_2D": (math.hypot, "up"),
    "FLOOR_2D": (math.hypot, "down"),
    "EXACT_2D": (math.hypot, "none"),
    "MAN_2D": (lambda x, y: abs(x) + abs(y), "nearest"),
    "MAX_2D": (lambda x, y: max(abs(x), abs(y)), "nearest"),
    "ATT": (lambda x, y: math.hypot(x, y) / math.sqrt(10), "up"),
}
# One triangle by columns is the other by rows.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
}


def read_distances(file: File, nodes: list[dict[str, Any]]) -> tuple[Floats, str]:
    """The matrix over the nodes, and the rounding that its EDGE_WEIGHT_TYPE asks for."""
    kind = file.word("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        return _explicit(file, len(nodes)), "none"
    if kind not in _METRICS:
        choices = ", ".join([*_METRICS, "EXPLICIT"])
        raise file["EDGE_WEIGHT_TYPE"].error(f"{kind} is not supported. These are: {choices}.")
    file.require("NODE_COORD_SECTION")
    metric, rounding = _METRICS[kind]
    xs, ys = (np.array([node[axis] for node in nodes]) for axis in ("x_km", "y_km"))
    matrix = np.empty((len(nodes), len(nodes)))
    for row, x, y in zip(matrix, xs, ys, strict=True):
        row[:] = list(map(metric, (x - xs).tolist(), (y - ys).tolist()))
    return matrix, rounding


def _explicit(file: File, size: int) -> Floats:
    layout, heading = file.word("EDGE_WEIGHT_FORMAT"), file["EDGE_WEIGHT_SECTION"]
    if layout == "FULL_MATRIX":
        rows, columns = np.indices((size, size)).reshape(2, -1)
    elif layout in _TRIANGLES:
        rows, columns = _TRIANGLES[layout][0](size, _TRIANGLES[layout][1])
    else:
        raise file["EDGE_WEIGHT_FORMAT"].error(f"{layout} is not a layout of a matrix.")
    values = [v for row in file.rows["EDGE_WEIGHT_SECTION"] for v in row.numbers(None, "distances")]
    if len(values) != len(rows):
        raise heading.error(
            f"a {layout} of {size} nodes has {len(rows)} numbers, not {len(values)}."
        )
    matrix = np.zeros((size, size))
    matrix[columns, rows] = values
    matrix[rows, columns] = values
    np.fill_diagonal(matrix, 0.0)
    return matrix
