"""The proof of one half-plane: a tree of nodes, whose least bound is the plane's level."""

import math
from collections.abc import Sequence

import numpy as np

from formulations.exact.bounds.rows import Region, plan_rows
from formulations.exact.ladder.route_node import RouteNode
from formulations.exact.ladder.set_node import SetNode
from formulations.exact.ladder.task import Node, Task
from formulations.exact.plans.zones import ROUNDING
from formulations.exact.pricing.arcs import weighed
from formulations.exact.pricing.pricer import Pricer
from formulations.exact.pricing.prices import Columns
from formulations.exact.pricing.relaxation import Relaxation
from formulations.exact.pricing.scope import first_scope
from pareto.arrays import Ints


class Proof:
    def __init__(
        self, task: Task, fleet: Sequence[Relaxation], seeds: Ints, model: "Proof | None"
    ) -> None:
        """It starts from the routes and the regions of a `model`, a proof for like weights."""
        self.task, plane = task, task.plane
        rows = plan_rows(task.day.fleet, np.isfinite(task.skipping), plane.most_routes)
        if model:
            known, columns, old = model.root.rows, model.root.columns, model.root.pricers
            rows = rows.with_cuts([cut for cut in known.cuts if isinstance(cut, Region)])
            scopes = [each.scope for each in old]
        else:
            columns, scopes = Columns.none(), [first_scope(each) for each in fleet]
        pricers = [
            Pricer(kind, weighed(each, plane.weights), scope)
            for kind, (each, scope) in enumerate(zip(fleet, scopes, strict=True))
        ]
        routes = [(seeds, columns.stops[columns.kind == kind]) for kind in range(len(fleet))]
        # A bound of 0 would claim that the plans which cost nothing are known.
        self.root: RouteNode = RouteNode(task, rows, routes, pricers, -ROUNDING)
        self.nodes: list[Node] = [self.root] if rows.least[0] <= rows.most[0] else []
        self.is_closing = False  # whether some of its sets have been listed
        self.seconds = self.recombined_at = 0.0
        self._ended = math.inf  # the least bound of the nodes that are gone

    @property
    def is_stuck(self) -> bool:
        """Whether a node gave up below the ceiling, and no other is lower."""
        return self._ended < self.task.ceiling and self.task.plane.level >= self._ended

    def update(self) -> None:
        beyond_all = 2 * self.task.plane.weights @ self.task.day.zones.worst
        level = min([self._ended, beyond_all, *(node.bound for node in self.nodes)])
        self.task.plane.level = max(self.task.plane.level, level)

    def next_node(self) -> Node | None:
        """The free one with the least bound, if that is of any use."""
        top = min(self._ended, self.task.ceiling)
        free = (node for node in self.nodes if not node.is_busy and node.bound < top)
        return min(free, key=lambda node: node.bound, default=None)

    def replace(self, node: Node, heirs: Sequence[Node]) -> None:
        self.nodes.remove(node)
        self.nodes += heirs
        self.is_closing |= any(isinstance(heir, SetNode) for heir in heirs)
        if not heirs:
            self._ended = min(self._ended, node.bound)
