"""Lets the built-in branch and bound join at once. It would wait 0.2 s, and so miss most cases."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest import mock

from pareto.exact import portfolio
from pareto.solvers.branch_and_bound import driver


def load_tree() -> None:
    driver.load()


@contextmanager
def eager_tree() -> Iterator[None]:
    original = portfolio.Portfolio.__init__

    def ready(self: Any, *arguments: Any, **keywords: Any) -> None:
        original(self, *arguments, **keywords)
        self._loaded = True

    with mock.patch.object(portfolio.Portfolio, "__init__", ready):
        yield
