"""Loading the kernels, and choosing the searches for a model."""

import threading

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Floats, Ints
from pareto.problems.model import Model
from pareto.runtime.compiling import announcing, is_cached
from pareto.solvers.branch_and_bound.cliques import with_cliques
from pareto.solvers.branch_and_bound.explorer import Explorer
from pareto.solvers.branch_and_bound.findings import TreeSearch
from pareto.solvers.branch_and_bound.kernels import explore, packing
from pareto.solvers.branch_and_bound.layout import finite_bounds, lay_out
from pareto.solvers.branch_and_bound.neighbourhoods import Neighbourhoods
from pareto.solvers.branch_and_bound.packing_search import PackingSearch, conflicts_of
from pareto.solvers.branch_and_bound.race import Race

# Shares of the pairs of columns that conflict. Below one the LP tends to win, above the other not.
_SPARSE, _DENSE = 0.05, 0.12

_loading = threading.Lock()
loaded = threading.Event()  # set once the kernels are in this process's memory


def _explorer(model: Model, costs: Floats, halt: Ints) -> Explorer:
    bounds = finite_bounds(model)
    assert bounds, "the portfolio offers only models that the tree can take"
    model = with_cliques(model)
    sides = (model.row_lower, model.row_upper)
    return Explorer(*lay_out(costs, model.matrix, sides, bounds), halt)


def neighbourhoods_of(model: Model, costs: Floats, halt: Ints, seed: int) -> Neighbourhoods:
    return Neighbourhoods(_explorer(model, costs, halt), costs, seed)


def explorer_of(model: Model, costs: Floats, halt: Ints) -> TreeSearch:
    """One thread's search."""
    explorer = _explorer(model, costs, halt)
    if (conflicts := conflicts_of(model)) is None:
        return explorer
    density = conflicts.mean()
    odds = 4.0 if density < _SPARSE else 0.25 if density > _DENSE else 1.0
    return Race((explorer, PackingSearch(conflicts, costs, explorer.ceiling, halt)), odds, halt)


def is_compiled() -> bool:
    return all(map(is_cached, (explore.advance, packing.tabu_search, packing.search_packings)))


def load() -> None:
    """Bring the kernels into memory, compiling them if need be, by searching a tiny model."""
    none, ones, halt = np.zeros(0), np.ones(2), np.zeros(1, np.int64)
    matrix, scale = lay_out(np.eye(2), csr_array((0, 2)), (none, none), (np.zeros(2), ones))
    searches = Explorer(matrix, scale, halt), PackingSearch(np.eye(2) < 0, np.eye(2), ones, halt)
    # A second sweep waits here for the first one's compiling, and so does not announce it again.
    with _loading, announcing("the branch and bound for integer models"):
        for search in searches:
            search.search(np.ones((1, 2)), ones, ones, np.inf, 9)
    loaded.set()
