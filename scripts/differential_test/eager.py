"""Brings in the searches that would otherwise wait for a slower or larger model than these."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest import mock

from pareto.exact import portfolio
from pareto.solvers import blocks, checked
from pareto.solvers.branch_and_bound import driver


def load_tree() -> None:
    driver.load()
    driver.loaded.clear()  # so that the solvers keep the cases that are not eager


@contextmanager
def eager_tree() -> Iterator[None]:
    original = portfolio.Portfolio.__init__

    def ready(self: Any, *arguments: Any, **keywords: Any) -> None:
        original(self, *arguments, **keywords)
        self._loaded = True

    with mock.patch.object(portfolio.Portfolio, "__init__", ready):
        yield


@contextmanager
def eager_assistance() -> Iterator[None]:
    with (
        mock.patch.object(checked, "_WORTH_ASSISTING", 0),
        mock.patch.multiple(blocks, _LEAST_LP=1, _LEAST_WITH_INTEGERS=1),
    ):
        yield
