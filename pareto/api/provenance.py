"""The attributes of a front that say what was solved, and how to do it again."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pareto.api.problem import Problem
from pareto.runtime.clock import Clock
from pareto.version import VERSION


def provenance(
    source: Any, problem: Problem, options: Any, settings: Mapping[str, Any] | None, clock: Clock
) -> dict[str, Any]:
    return {
        "input": problem.name,
        "source": os.fspath(source) if isinstance(source, str | os.PathLike) else "",
        "input_hash": problem.digest(),
        "settings": json.dumps(asdict(options) | {"set": recordable(settings or {})}, default=str),
        "seed": getattr(options, "seed", 0),
        "seconds": clock.elapsed(),
        "pareto_version": VERSION,
    }


def recordable(value: Any) -> Any:
    """A setting as JSON can hold it: in full, and alike from one run to the next."""
    if hasattr(value, "tolist") and not hasattr(value, "to_dict"):
        value = value.tolist()
    elif hasattr(value, "to_dict"):
        value = value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): recordable(each) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(recordable, value), key=str)
    if isinstance(value, list | tuple):
        return list(map(recordable, value))
    return value


def file_hashes(settings: Mapping[str, Any]) -> dict[str, str]:
    """The attribute that records the content of each file that a setting names, if one does."""
    hashes = {}
    for key, value in settings.items():
        if isinstance(value, str | os.PathLike) and os.path.isfile(value):  # noqa: PTH113
            with suppress(OSError), Path(value).open("rb") as file:
                hashes[key] = hashlib.file_digest(file, "sha256").hexdigest()
    return {"file_hashes": json.dumps(hashes)} if hashes else {}
