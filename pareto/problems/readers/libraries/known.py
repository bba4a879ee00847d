"""The libraries whose models are taken, and the two things done with such a model."""

import re
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from pareto.arrays import Floats
from pareto.errors import InputError
from pareto.problems.model import Model
from pareto.problems.readers.libraries.adapter import Adapter, take_over
from pareto.problems.readers.stated import Given


class Library(NamedTuple):
    name: str
    model_class: str
    oldest: tuple[int, ...] = ()

    @property
    def package(self) -> str:
        return self.name.lower()


GUROBIPY = Library("gurobipy", "gurobipy.Model")
LIBRARIES = (
    GUROBIPY,
    Library("Pyomo", "pyomo.core.base.PyomoModel.Model", (6, 9)),
    Library("PuLP", "pulp.LpProblem", (2, 8)),
    Library("linopy", "linopy.Model", (0, 8)),
)
ANY_LIBRARY = "gurobipy, Pyomo, PuLP or linopy"


def library_of(model: Any) -> Library | None:
    """It imports nothing: whoever holds a model has imported its library."""
    for library in LIBRARIES:
        module, _, name = library.model_class.rpartition(".")
        if isinstance(model, getattr(sys.modules.get(module), name, ())):
            return library
    return None


def is_abstract(model: Any) -> bool:
    return hasattr(type(model), "is_constructed") and not model.is_constructed()


def name_of(model: Any) -> str:
    name = model.ModelName if library_of(model) is GUROBIPY else getattr(model, "name", "")
    return "model" if name in ("", "unknown", "NoName") else str(name)


def read_model(
    model: Any,
    objectives: Given | None,
    callback: Callable[[Any, int], None] | None = None,
    where: str = "The model",
    offered: Given | None = None,
) -> Model:
    if library_of(model) is GUROBIPY:
        from pareto.problems.readers.gurobipy_model import read_live

        return read_live(model, objectives, callback, where, offered)
    if callback is not None:
        raise InputError(
            f"{where}: a callback needs a gurobipy model. Add its constraints as ordinary rows."
        )
    return take_over(_adapter(model, where), objectives, offered)


def writer_of(model: Any) -> tuple[list[str], Callable[[Floats], None]]:
    """The names of a model's variables, and a function that gives them values in that order."""
    if library_of(model) is GUROBIPY:
        from pareto.problems.readers.gurobipy_model import variable_names, write_start

        return variable_names(model), partial(write_start, model)
    adapter = _adapter(model, "The model")
    return adapter.variables, adapter.write


def _adapter(model: Any, where: str) -> Adapter:
    library = library_of(model)
    if library is None:
        raise InputError(f"Expected a {ANY_LIBRARY} model, not a {type(model).__name__}.")
    found = sys.modules[library.package].__version__
    if tuple(map(int, re.findall(r"\d+", found)[:2])) < library.oldest:
        raise InputError(
            f"{where}: pareto needs {library.name} {'.'.join(map(str, library.oldest))} or later, "
            f"not {found}. Run `pip install --upgrade {library.package}`."
        )
    module = import_module(f"{__package__}.{library.package}_model")
    adapter: Adapter = module.adapt(model, where)
    return adapter
