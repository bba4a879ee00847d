"""Solving the independent blocks of a model apart, such as its days or its regions.

Blocks share no row, so a weighted sum is least where it is least in each. A solve then takes the
sum of their times, where one search tree would take nearer their product. Gurobi does so by itself.
"""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array

from pareto.arrays import Floats, Ints
from pareto.problems.model import Model
from pareto.solvers.base import NO_LIMITS, Answer, Care, Query, Status
from pareto.solvers.lp_strategy import LpStrategy
from pareto.solvers.timed_highs import TimedHighs

# Non-zeros, below which blocks are solved together: each solve has a cost of its own.
_LEAST_LP, _LEAST_WITH_INTEGERS = 3000, 100
_MOST_BLOCKS = 100
_LARGEST_SHARE = 0.8  # of the non-zeros: one block with more leaves too little to gain
_QUICK_ROUNDS = 30


class Block(NamedTuple):
    rows: Ints
    columns: Ints


def blocks_of(model: Model) -> list[Block]:
    """An empty list, unless splitting the model would pay."""
    entries, count = model.matrix.nnz, len(model.row_lower)
    least = max(_LEAST_LP if model.is_lp else _LEAST_WITH_INTEGERS, entries // _MOST_BLOCKS)
    if entries < 2 * least or model.extras or _is_plainly_one(model):
        return []
    from scipy.sparse.csgraph import connected_components

    graph = block_array([[csr_array((count, count)), model.matrix]], format="csr")
    graph.resize(graph.shape[1], graph.shape[1])
    found, labels = connected_components(graph, directed=False)
    sizes = np.bincount(labels[:count], np.diff(model.matrix.indptr), found)
    if sizes.max() > _LARGEST_SHARE * entries:
        return []
    order, groups = np.argsort(sizes), np.empty(found, int)
    groups[order] = sizes[order].cumsum() // least
    groups = np.maximum(groups, groups[groups > 0].min())[labels]
    return [
        Block(np.flatnonzero(groups[:count] == group), np.flatnonzero(groups[count:] == group))
        for group in np.unique(groups)
    ]


def _is_plainly_one(model: Model) -> bool:
    """A quick test, since loading scipy's graph routines takes longer than a small sweep."""
    links, lengths = abs(model.matrix), np.diff(model.matrix.indptr)
    is_reached = np.arange(len(lengths)) == lengths.argmax()
    for _ in range(_QUICK_ROUNDS):
        is_reached = links @ (is_reached @ links) > 0
        if lengths @ is_reached > _LARGEST_SHARE * links.nnz:
            return True
    return False


class HighsByBlocks(TimedHighs):
    """A limit on an objective ties the blocks together, and so goes to the whole model."""

    def __init__(self, model: Model, costs: Floats, blocks: list[Block]) -> None:
        super().__init__(model, costs)
        self._blocks = blocks
        self._parts = [TimedHighs(_part(model, each), costs[:, each.columns]) for each in blocks]
        for part, block in zip(self._parts, blocks, strict=True):
            part.halt = self.halt
            if model.is_lp:
                part.strategy = LpStrategy(int(np.diff(model.matrix.indptr)[block.rows].sum()))

    def configure(self, params: Mapping[str, Any], is_first: bool) -> None:
        super().configure(params, is_first)
        for part in self._parts:
            part.configure(params, False)

    def solve(self, query: Query, costs: Floats | None = None) -> Answer:
        is_plain = query.care <= Care.TIGHT and costs is None and not query.most_nodes
        answer = self._solve_apart(query) if is_plain and query.limits == NO_LIMITS else None
        return answer or super().solve(query, costs)

    def _solve_apart(self, query: Query) -> Answer | None:
        """None if a block has no optimum, so that the whole model must tell why."""
        model, deadline = self._source, time.monotonic() + query.seconds
        lower, upper = model.lower.copy(), model.upper.copy()
        if query.bounds:
            lower[query.bounds[0]], upper[query.bounds[0]] = query.bounds[1:]
        x, duals = np.zeros(len(lower)), np.zeros(len(model.row_lower) + 2)
        bound, gap, columns_left = 0.0, query.gap, len(x)
        for part, (rows, columns) in zip(self._parts, self._blocks, strict=True):
            part.has_good_starts = self.has_good_starts
            own = replace(
                query,
                seconds=max(deadline - time.monotonic(), 0.0),
                bounds=query.bounds and (np.arange(len(columns)), lower[columns], upper[columns]),
                start=None if query.start is None else query.start[columns],
                gap=gap * len(columns) / columns_left,
                floor=-math.inf,
                near=None,
            )
            answer = part.solve(own)
            if answer.status.is_stopped:
                return Answer(answer.status, detail=answer.detail)
            if answer.status is not Status.OPTIMAL:
                return None
            x[columns], bound = answer.solutions[0], bound + answer.bound
            used = float(query.weights @ self._costs[:, columns] @ x[columns]) - answer.bound
            gap, columns_left = max(gap - max(used, 0.0), 0.0), columns_left - len(columns)
            if answer.duals is not None:
                duals[rows] = answer.duals[:-2]
        return Answer(Status.OPTIMAL, [x], bound, duals=duals if model.is_lp else None)

    def close(self) -> None:
        for part in self._parts:
            part.close()
        super().close()


def _part(model: Model, block: Block) -> Model:
    rows, columns = block
    return replace(
        model,
        costs=model.costs[:, columns],
        lower=model.lower[columns],
        upper=model.upper[columns],
        integer=model.integer[columns],
        semi=model.semi[columns],
        matrix=model.matrix[rows][:, columns],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        native=None,
    )
