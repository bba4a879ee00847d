"""Proven Pareto fronts of two-objective models.

The names here are the whole public interface. They load on first use, so that importing the
package costs nothing. Each row may import only the rows below it, and none `formulations`:

    cli                the command
    reports            HTML reports
    studies            grids of scenarios
    api                one run, from the input to a stored front
    presentation       tables, charts and exports
    analysis           indicators, comparisons, prices and picking
    exact, evolution   the two ways to a front
    solvers            one solve
    fronts             what comes out
    problems           what goes in
    files, runtime     the disk, and the rest of the machine
    errors, arrays, version
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pareto.errors import InputError, NoAnswerError, ParetoError

if TYPE_CHECKING:
    from pareto.analysis.comparison import compare
    from pareto.analysis.picking import pick
    from pareto.api.evolving import evolve
    from pareto.api.restoring import restore
    from pareto.api.sweeping import sweep
    from pareto.fronts.store import open_front, save_front
    from pareto.fronts.variables import solution
    from pareto.presentation.charts.front import plot
    from pareto.presentation.export import export
    from pareto.reports.reporting import report
    from pareto.studies.studying import study

__all__ = [
    "InputError",
    "NoAnswerError",
    "ParetoError",
    "compare",
    "evolve",
    "export",
    "open_front",
    "pick",
    "plot",
    "report",
    "restore",
    "save_front",
    "solution",
    "study",
    "sweep",
]

_MODULES = {
    "compare": "analysis.comparison",
    "evolve": "api.evolving",
    "export": "presentation.export",
    "open_front": "fronts.store",
    "pick": "analysis.picking",
    "plot": "presentation.charts.front",
    "report": "reports.reporting",
    "restore": "api.restoring",
    "save_front": "fronts.store",
    "solution": "fronts.variables",
    "study": "studies.studying",
    "sweep": "api.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'pareto' has no attribute {name!r}")
    return getattr(import_module(f"pareto.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


def _show_results_in_notebooks() -> None:
    """By the name of xarray's class, so that nothing is imported until a dataset is shown."""
    if shell := "IPython" in sys.modules and sys.modules["IPython"].get_ipython():
        shell.display_formatter.formatters["text/html"].for_type_by_name(
            "xarray.core.dataset",
            "Dataset",
            lambda dataset: import_module("pareto.reports.notebook").dataset_html(dataset),
        )


_show_results_in_notebooks()
