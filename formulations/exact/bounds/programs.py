"""Linear programs over the rows of a plan, to which routes are added as columns."""

from typing import Any

import highspy
import numpy as np

from formulations.exact.bounds.rows import Rows
from pareto.arrays import Flags, Floats


def empty_program(rows: Rows, **options: int) -> Any:
    """A `highspy.Highs`. It does not presolve, so that each solve starts from the last basis."""
    program: Any = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "threads": 1, **options}.items():
        program.setOptionValue(option, value)
    none = np.zeros(0)
    program.addRows(len(rows.lower), rows.lower, rows.upper, 0, none, none, none)
    return program


def add_columns(program: Any, costs: Floats, entries: Floats | Flags) -> None:
    """`entries` is [column, row]."""
    (columns, rows), size = np.nonzero(entries), len(costs)
    starts, bounds = np.searchsorted(columns, np.arange(size)), (np.zeros(size), costs + np.inf)
    amounts = entries[columns, rows].astype(float)
    program.addCols(size, costs, *bounds, len(rows), starts, rows, amounts)
