"""The modules beside a Python model, kept apart from those of the process that sweeps it.

They are in `sys.modules` only while the model's own code runs. For that time they displace any
other module of the same name, as they would under `python model.py`.
"""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import BuiltinImporter, FrozenImporter, PathFinder
from inspect import getmodulename
from pathlib import Path
from types import ModuleType
from typing import Any

from pareto.problems.readers.libraries.known import LIBRARIES

# The model and its reader must mean the same ones.
_SHARED = ("__main__", "pareto", *(library.package for library in LIBRARIES))
_ONE_CALLBACK_AT_A_TIME = threading.RLock()


class Neighbours:
    """A solver calls back thousands of times a second, so modules are listed only after imports."""

    def __init__(self, script: Path) -> None:
        self._script = script.resolve()
        self._folders = [str(self._script.parent)]  # and those that the model adds to `sys.path`
        self._names = set(self._names_in(self._folders[0]))
        self._modules: dict[str, ModuleType] = {}
        self._clashes: list[str] = []
        self._others: set[str] = set()  # what the process had imported when last listed

    @contextmanager
    def importable(self) -> Iterator[None]:
        if len(self._others) != len(sys.modules):
            self._others, self._clashes = set(sys.modules), self._under_our_names()
        displaced = {key: sys.modules.pop(key) for key in self._clashes if key in sys.modules}
        sys.modules.update(self._modules)
        path, count, writes_no_bytecode = sys.path[:], len(sys.modules), sys.dont_write_bytecode
        sys.path[:0] = self._folders
        sys.dont_write_bytecode = True  # bytecode misses an edit made within the same second
        try:
            yield
        finally:
            added = [each for each in sys.path if each not in path and each not in self._folders]
            self._folders[:0] = added
            sys.path[:], sys.dont_write_bytecode = path, writes_no_bytecode
            for folder in map(str, added):
                self._names |= {name for name in self._names_in(folder) if name not in self._others}
            keys = self._under_our_names() if added or len(sys.modules) != count else self._modules
            self._modules = {key: sys.modules.pop(key) for key in keys if key in sys.modules}
            sys.modules.update(displaced)

    def calling(self, callback: Callable[[Any, int], None]) -> Callable[[Any, int], None]:
        """The callback, able to import its neighbours whenever it is called."""

        def call(model: Any, where: int) -> None:
            with _ONE_CALLBACK_AT_A_TIME, self.importable():
                callback(model, where)

        return call

    def _under_our_names(self) -> list[str]:
        return [key for key in list(sys.modules) if key.partition(".")[0] in self._names]

    def _names_in(self, folder: str) -> Iterator[str]:
        """The modules that `import` would take from a folder at the head of the path."""
        sys.path_importer_cache.pop(folder, None)  # its listing may be out of date
        entries: list[str] = []
        with suppress(OSError):
            entries = os.listdir(folder)  # noqa: PTH208
        is_beside = folder == str(self._script.parent)
        for name in {getmodulename(entry) or entry for entry in entries} - _installed_in(folder):
            if not name.isidentifier() or name in _SHARED or _is_built_in(name):
                continue
            if not (spec := PathFinder.find_spec(name, [folder])):
                continue
            file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
            if spec.origin is None:
                is_ours = _may_be_a_bare_folder(name, file)
            elif is_beside and name == self._script.stem:
                is_ours = not _is_library(name, file)  # calendar.py may import calendar
            else:  # if the process has imported this very file, there is nothing to displace
                is_ours = not (is_beside and file and _is_same_file(file, spec.origin))
            if is_ours:
                yield name


def _installed_in(folder: str) -> set[str]:
    """The libraries that pip has put there. Many do not survive a second import."""
    names = set()
    for record in Path(folder).glob("*.dist-info/RECORD"):
        with suppress(OSError):
            lines = record.read_text(encoding="utf-8", errors="replace").splitlines()
            names |= {re.split(r"\W", line, maxsplit=1)[0] for line in lines}
    return names


def _is_built_in(name: str) -> bool:
    return bool(BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name))


def _is_same_file(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _is_library(name: str, *places: object) -> bool:
    folders = {part for place in places for part in Path(str(place)).parts}
    return name in sys.stdlib_module_names or bool(folders & {"site-packages", "dist-packages"})


def _may_be_a_bare_folder(name: str, loaded_from: str | None) -> bool:
    """A folder with no `__init__.py` gives way to a module of its name anywhere on the path."""
    rival = PathFinder.find_spec(name)
    portions = rival.submodule_search_locations or () if rival else ()
    return not ((rival and rival.origin) or _is_library(name, loaded_from, *portions))
