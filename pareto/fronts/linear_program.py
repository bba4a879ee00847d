"""The front of a linear program holds that program, so that its shadow prices can be had later.

Reading the input again would not do: it may be an object that is gone, or a script that a stored
front must not be able to run.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from pareto.errors import InputError
from pareto.fronts.dataset import objectives_of
from pareto.fronts.plain import Variable
from pareto.problems.model import Model

if TYPE_CHECKING:
    import xarray as xr


def kind_of(model: Model) -> str:
    if model.is_lp:
        return "linear"
    return "nonlinear" if model.is_curved else "integer"


def program_variables(model: Model) -> dict[str, Variable]:
    matrix = model.matrix
    return {
        "row_name": Variable(("row",), np.array(model.rows, object)),
        "lp_limit": Variable(
            ("lp_row", "lp_side"), np.column_stack([model.row_lower, model.row_upper])
        ),
        "lp_bound": Variable(("lp_column", "lp_side"), np.column_stack([model.lower, model.upper])),
        "lp_cost": Variable(("objective", "lp_column"), model.costs),
        "lp_constant": Variable(("objective",), model.constants),
        "lp_length": Variable(("lp_row",), np.diff(matrix.indptr)),
        "lp_index": Variable(("lp_entry",), matrix.indices),
        "lp_value": Variable(("lp_entry",), matrix.data),
    }


def program_in(front: "xr.Dataset") -> Model:
    if "lp_value" not in front:
        raise InputError(f"--duals: {_why_not(front)}")
    limits, bounds = front["lp_limit"].values, front["lp_bound"].values
    starts = np.append(0, np.cumsum(front["lp_length"].values))
    try:
        entries = (front["lp_value"].values, front["lp_index"].values, starts)
        matrix = csr_array(entries, shape=(len(limits), len(bounds)))
        matrix.check_format(full_check=True)
    except ValueError as error:
        raise InputError("--duals: the model in this front is damaged. Sweep it again.") from error
    first, second = objectives_of(front)
    return Model(
        objectives=(first, second),
        costs=front["lp_cost"].values,
        constants=front["lp_constant"].values,
        variables=front["variable_name"].values.tolist(),
        lower=bounds[:, 0].copy(),
        upper=bounds[:, 1].copy(),
        integer=np.zeros(len(bounds), bool),
        semi=np.zeros(len(bounds), bool),
        rows=front["row_name"].values.tolist(),
        matrix=matrix,
        row_lower=limits[:, 0].copy(),
        row_upper=limits[:, 1].copy(),
    )


def _why_not(front: "xr.Dataset") -> str:
    only, name = "only a linear program has shadow prices", front.attrs.get("input", "this")
    if "solution_variable" not in front:
        return f"{only}, and {name} is not one. A study shows what a change of its limits does."
    if (kind := front.attrs.get("model_kind")) == "integer":
        return (
            f"{only}, and {name} has integer variables or other either-or choices. Fix those at "
            "the picked values as continuous variables and sweep again, or vary a limit in a study."
        )
    if kind == "nonlinear":
        return f"{only}, and {name} has nonlinear parts. Vary a limit in a study instead."
    return (
        f"this front was stored without its model. If {name} is a linear program, sweep it again."
    )
