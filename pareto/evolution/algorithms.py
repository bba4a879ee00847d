"""pymoo's algorithms, set up to breed the genomes of an encoding."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from pareto.evolution.encoding import Encoding, Run

Config.warnings["not_compiled"] = False


def column(things: Sequence[Any]) -> np.ndarray:
    """Objects as pymoo's matrix of variables: a row each, and one variable."""
    table = np.empty((len(things), 1), object)
    for place, thing in enumerate(things):
        table[place, 0] = thing
    return table


class _Crossover(Crossover):  # type: ignore[misc]
    def __init__(self, encoding: Encoding[Any]) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=1.0)
        self._cross = encoding.cross

    def _do(self, problem: Any, parents: np.ndarray, *_: Any, **__: Any) -> np.ndarray:
        pairs = zip(*parents[:, :, 0], strict=True)
        return column([self._cross(mother.genome, father.genome) for mother, father in pairs])[None]


class _Mutation(Mutation):  # type: ignore[misc]
    def __init__(self, encoding: Encoding[Any]) -> None:
        super().__init__()
        self._mutate = encoding.mutate

    def _do(self, problem: Any, genomes: np.ndarray, *_: Any, **__: Any) -> np.ndarray:
        return column([self._mutate(genome) for genome in genomes[:, 0]])


def make_algorithm(run: Run, encoding: Encoding[Any], founders: Sequence[Any]) -> Any:
    """An algorithm to drive by `ask` and `tell`. It asks about genomes, and is told members."""
    size, name = len(founders), run.options.algorithm
    operators = {
        "sampling": column(founders),
        "crossover": _Crossover(encoding),
        "mutation": _Mutation(encoding),
    }
    if name == "moead":
        from pymoo.algorithms.moo.moead import MOEAD

        shares = np.linspace(1e-4, 1 - 1e-4, size)
        directions = np.column_stack([shares, 1 - shares])
        algorithm = MOEAD(directions, n_neighbors=max(size // 5, 3), **operators)
    elif name == "sms-emoa":
        from pymoo.algorithms.moo.sms import SMSEMOA

        algorithm = SMSEMOA(size, eliminate_duplicates=False, normalize=False, **operators)
    else:
        algorithm = NSGA2(size, eliminate_duplicates=False, **operators)
    seed = int(run.random.integers(2**31))
    return algorithm.setup(Problem(n_var=1, n_obj=2), termination=NoTermination(), seed=seed)
