"""Public instances, each in the formulation that its authors state."""

from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.cases.model import Model, Variables, ones

_NAMES = ("z1", "z2")


class _Numbers:
    """The numbers of a file, taken from the front."""

    def __init__(self, path: Path) -> None:
        self._left = map(float, path.read_text().split())

    def count(self) -> int:
        return int(next(self._left))

    def take(self, *shape: int) -> NDArray[np.float64]:
        return np.array(list(islice(self._left, int(np.prod(shape))))).reshape(shape)


def assignment(path: Path) -> Model:
    numbers, model = _Numbers(path), Model(_NAMES)
    size = numbers.count()
    x = model.binaries("x", size, size)
    _charge(model, x, *numbers.take(2, size, size))
    for i in range(size):
        model.add(f"worker_{i}", ones(x[i, j] for j in range(size)), "=", 1)
        model.add(f"task_{i}", ones(x[j, i] for j in range(size)), "=", 1)
    return model


def covering(path: Path) -> Model:
    return _sets(path, packed=False)


def packing(path: Path) -> Model:
    return _sets(path, packed=True)


def location(path: Path) -> Model:
    """Uncapacitated, and each user goes to one site."""
    numbers, model = _Numbers(path), Model(_NAMES)
    users, sites = numbers.count(), numbers.count()
    serves, opened = model.binaries("serves", users, sites), model.binaries("opened", sites)
    _charge(model, serves, *numbers.take(2, users, sites))
    _charge(model, opened, *numbers.take(2, sites))
    _serve_from_open_sites(model, serves, opened, users)
    return model


def mixed_location(path: Path) -> Model:
    """Uncapacitated, and a customer may be shared between sites."""
    numbers, model = _Numbers(path), Model(_NAMES)
    sites, users = numbers.count(), numbers.count()
    serves, opened = model.continuous("serves", users, sites), model.binaries("opened", sites)
    first, opening = numbers.take(users, sites), numbers.take(sites)
    _charge(model, serves, first, numbers.take(users, sites))
    _charge(model, opened, opening, np.zeros(sites))
    _serve_from_open_sites(model, serves, opened, users)
    return model


def mixed_general(path: Path) -> Model:
    numbers, model = _Numbers(path), Model(_NAMES)
    rows, continuous, binary = numbers.count() - 1, numbers.count(), numbers.count()
    x, y = model.continuous("x", continuous), model.binaries("y", binary)
    costs = numbers.take(2, continuous + binary)
    _charge(model, x, *costs[:, :continuous])
    _charge(model, y, *costs[:, continuous:])
    on_x, on_y, sides = numbers.take(continuous, rows), numbers.take(binary), numbers.take(rows)
    for i in range(rows):
        terms = [(on_x[j, i], name) for (j,), name in x.items()]
        if i < binary:
            terms.append((on_y[i], y[i,]))
        model.add(f"row_{i}", terms, "<=", sides[i])
    model.add("a_third", ones(y.values()), "<=", binary // 3)
    return model


def _sets(path: Path, packed: bool) -> Model:
    numbers, model = _Numbers(path), Model(_NAMES, maximise=packed)
    rows, columns = numbers.count(), numbers.count()
    x = model.binaries("x", columns)
    _charge(model, x, *numbers.take(2, columns))
    for i in range(rows):
        members = sorted({int(j) - 1 for j in numbers.take(numbers.count())})
        model.add(f"row_{i}", ones(x[j,] for j in members), "<=" if packed else ">=", 1)
    return model


def _charge(model: Model, variables: Variables, *costs: NDArray[np.float64]) -> None:
    first, second = costs
    for at, name in variables.items():
        model.charge(name, first[at], second[at])


def _serve_from_open_sites(model: Model, serves: Variables, opened: Variables, users: int) -> None:
    for user in range(users):
        model.add(f"served_{user}", ones(serves[user, site] for (site,) in opened), "=", 1)
    for (user, site), name in serves.items():
        model.add(f"open_{user}_{site}", [(1, name), (-1, opened[site,])], "<=", 0)
