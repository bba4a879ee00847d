"""The command line that computes a stored front again."""

import json
import shlex
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import xarray as xr

from pareto.api.loading import FILE_SETTINGS
from pareto.evolution.options import EvolveOptions
from pareto.exact.options import Options
from pareto.fronts.wording import as_text


def command_of(front: xr.Dataset) -> str:
    is_evolved = front.attrs["status"] == "heuristic"
    given = json.loads(front.attrs.get("settings", "{}"))
    defaults = json.loads(json.dumps(asdict(EvolveOptions() if is_evolved else Options())))
    options = {key: value for key, value in given.items() if value != defaults.get(key, value)}
    source = front.attrs.get("source", front.attrs["input"])
    line = _command_line(
        "evolve" if is_evolved else "sweep",
        source or "MODEL.py",
        {"objectives": front["objective"].values.tolist()} | options,
        given.get("set", {}),
    )
    return line + "  # with the model that was built in Python" * (not source)


def _command_line(
    verb: str, source: str, options: Mapping[str, Any], settings: Mapping[str, Any]
) -> str:
    words = ["pareto", verb, source]
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        if isinstance(value, bool):
            words.append(flag if value else f"--no-{key}")
        elif key == "params":
            for name, each in value.items():
                words += ["--param", f"{name}={as_text(each)}"]
        else:
            words += [
                word
                for each in (value if key == "weights" else [value])
                for word in (flag, as_text(each))
            ]
    for key, value in settings.items():
        is_file = key in FILE_SETTINGS
        words += [f"--{key}", str(value)] if is_file else ["--set", f"{key}={as_text(value)}"]
    return shlex.join(words)
