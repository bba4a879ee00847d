"""The memory in which one thread makes its labels."""

import numpy as np

from formulations.exact.budget import Budget
from formulations.exact.pricing.kernels.growing import Queue
from formulations.exact.pricing.kernels.labels import FREED, STEPS, Graph, Labels

_BYTES_A_LABEL, _NUMBERS_A_LABEL, _QUEUED_A_LABEL = 420, 13, 8
_RECENT = 12
_MOST_LABELS = 4_000_000


class Workspace:
    """It reserves half of a budget. Only the pages that get written take up memory."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        most = min(budget.free // 2 // _BYTES_A_LABEL, _MOST_LABELS) + 8
        self._numbers = np.empty((2, most * _NUMBERS_A_LABEL))
        self._links, self._runs = (np.empty((2, most, size), np.int32) for size in (4, 3))
        self._least, self._order = np.empty((2, most)), np.empty(most, np.int32)
        self._entries = np.empty((_QUEUED_A_LABEL * most, 3), np.int32)

    def labels(self, graph: Graph, most: int = _MOST_LABELS) -> Labels:
        """Those of the graph's direction. They take the place of the last ones."""
        side, width = int(graph.is_forward), graph.arcs.shape[1]
        words = graph.remembered.shape[1] + graph.members.shape[1]
        numbers = self._numbers[side]
        most = min(most, len(self._order), len(numbers) // (width + words))
        return Labels(
            numbers[: most * width].reshape(most, width),
            numbers[len(numbers) - most * words :].view(np.int64).reshape(most, words),
            self._links[side],
            self._runs[side],
            self._least[side],
            np.empty((STEPS + 1, len(graph.opens)), np.int64),
            np.zeros(FREED + 1, np.int64),
        )

    def queue(self, graph: Graph) -> Queue:
        return Queue(
            self._entries,
            np.empty((STEPS + 1, len(graph.opens)), np.int64),
            self._order,
            np.empty(_RECENT, np.int64),
        )


def few_labels(graph: Graph) -> Labels:
    """Enough to follow one route."""
    links, none = np.empty((2, 4), np.int32), np.zeros((0, 0), np.int64)
    bits = np.empty((2, graph.remembered.shape[1]), np.int64)
    return Labels(
        np.empty((2, graph.arcs.shape[1])), bits, links, links, np.zeros(0), none, none.ravel()
    )
