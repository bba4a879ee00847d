"""Taking out of the costs what every solution pays alike.

Where exactly three of ten offers are bought, each for a billion and a bit, only the bits matter.
"""

from dataclasses import replace

import numpy as np

from pareto.problems.model import Model
from pareto.problems.preparation.entries import by_row, row_numbers, rows_with
from pareto.problems.preparation.rows import common_step

_NEARLY_EQUAL = 1e-3


def remove_shared_costs(model: Model) -> Model:
    """From the variables of each row `sum = constant`, where their costs are nearly equal."""
    matrix, rows, columns = model.matrix, row_numbers(model.matrix), model.matrix.indices
    is_sum = (model.row_lower == model.row_upper) & ~rows_with(matrix, matrix.data != 1)
    costs, constants = model.costs.copy(), model.constants.copy()
    for place, cost in enumerate(costs if is_sum.any() else ()):
        least, most = (by_row(end, matrix, cost[columns], 0.0) for end in (np.minimum, np.maximum))
        is_shared = is_sum & (most - least < _NEARLY_EQUAL * np.abs(least))
        if not is_shared.any():
            continue
        owners = np.full(len(cost), len(is_sum))  # each variable's first such row
        np.minimum.at(owners, columns[is_shared[rows]], rows[is_shared[rows]])
        is_shared &= ~rows_with(matrix, owners[columns] != rows)
        chosen = columns[entries := is_shared[rows]]
        rest, step = cost[chosen] - least[rows[entries]], common_step(cost[chosen])
        cost[chosen] = np.rint(rest / step) * step if step else rest
        constants[place] += least[is_shared] @ model.row_upper[is_shared]
    return replace(model, costs=costs, constants=constants)
