"""Proven Pareto fronts of two-objective models.

The names here are the whole public interface. They load on first use, so that importing the
package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pareto.errors import InputError, NoAnswerError, ParetoError

if TYPE_CHECKING:
    from pareto.analysis.comparison import compare
    from pareto.analysis.picking import pick
    from pareto.charts.front import plot
    from pareto.evolution.evolving import evolve
    from pareto.front import solution
    from pareto.store import open_front, save_front
    from pareto.sweeping import sweep

__all__ = [
    "InputError",
    "NoAnswerError",
    "ParetoError",
    "compare",
    "evolve",
    "open_front",
    "pick",
    "plot",
    "save_front",
    "solution",
    "sweep",
]

_MODULES = {
    "compare": "analysis.comparison",
    "evolve": "evolution.evolving",
    "open_front": "store",
    "pick": "analysis.picking",
    "plot": "charts.front",
    "save_front": "store",
    "solution": "front",
    "sweep": "sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'pareto' has no attribute {name!r}")
    return getattr(import_module(f"pareto.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
