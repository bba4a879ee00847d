"""Whether a stored front is of the sweep that is now asked for, so that it may be resumed."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pareto.api.loading import FILE_SETTINGS
from pareto.api.model_problem import ModelProblem
from pareto.api.problem import Problem
from pareto.errors import InputError
from pareto.fronts.plain import AnyDataset

_DECISIVE = ("method", "points", "weights", "tolerance", "formulation")  # they change the front
_MOST_SHOWN = 80


def check_same_task(
    stored: AnyDataset, path: Path, problem: Problem, attributes: Mapping[str, Any]
) -> None:
    """Refuse to resume anything but the same sweep, and name what differs."""
    if stored.attrs["status"] == "heuristic":
        raise InputError(f"--resume: {path} comes from `pareto evolve`, not from a sweep.")
    old, new = (json.loads(each["settings"]) for each in (stored.attrs, attributes))
    pairs = {f"--{key}": (old.get(key), new.get(key)) for key in _DECISIVE}
    names = (each.name for each in problem.objectives)
    pairs["--objectives"] = (",".join(stored["objective"].values), ",".join(names))
    changes = [
        f"{key} was {'not given' if was in (None, []) else was}, "
        f"and is {'not given' if now in (None, []) else now}"
        for key, (was, now) in pairs.items()
        if was != now
    ]
    settings = list(_changed_settings(stored.attrs, attributes, _has_callback(problem)))
    changes += settings
    if not settings and stored.attrs["input_hash"] != attributes["input_hash"]:
        changes.append(
            f"the model or input has changed: "
            f"{attributes['input']} is not the {stored.attrs['input']} that was swept"
        )
    if changes:
        raise InputError(
            f"--resume: {path} is of another sweep: {'; '.join(changes)}. "
            "Undo that, or start again without --resume."
        )


def _has_callback(problem: Problem) -> bool:
    native = problem.model.native if isinstance(problem, ModelProblem) else None
    return native is not None and native.callback is not None


def _changed_settings(
    stored: Mapping[str, Any], given: Mapping[str, Any], has_callback: bool
) -> Iterator[str]:
    """The input's hash cannot see what a callback does with a setting, so it excuses none then."""
    old, new = (json.loads(each["settings"])["set"] for each in (stored, given))
    old_files, new_files = (json.loads(each.get("file_hashes", "{}")) for each in (stored, given))
    is_same_problem = stored["input_hash"] == given["input_hash"] and not has_callback
    meaning = _as_passed if has_callback else _however_typed
    for key in old | new:
        flag = f"--{key}" if key in FILE_SETTINGS else f"--set {key}"
        if key in old and key in new:
            are_files = key in old_files and key in new_files
            if are_files and old_files[key] == new_files[key]:
                continue
            if meaning(old[key]) == meaning(new[key]):
                if are_files and not is_same_problem:
                    yield f"{flag} names {new[key]}, whose content has changed"
                continue
            if key in FILE_SETTINGS and is_same_problem:
                continue
        yield f"{flag} was {_shown(old, key)}, and is {_shown(new, key)}"


def _shown(settings: Mapping[str, Any], key: str) -> str:
    text = str(settings.get(key, "not given"))
    return text if len(text) <= _MOST_SHOWN else f"{text[:_MOST_SHOWN]}..."


def _as_passed(value: Any) -> Any:
    """What `build` receives. An object is known by its text, in which an address means nothing."""
    text = value if isinstance(value, str) else json.dumps(value)
    text = re.sub(r" at 0x[0-9a-fA-F]+>", ">", text)
    try:
        return json.loads(text, parse_constant=str)  # as a number, NaN would differ from itself
    except (ValueError, RecursionError):
        return text


def _however_typed(value: Any) -> list[Any]:
    """Alike for `50,80` and `[50, 80.0]`, for `.5` and `0.5`, and for `True` and `true`."""
    value = _as_passed(value)
    if isinstance(value, list):
        return [item for each in value for item in _however_typed(each)]
    if not isinstance(value, str):
        return [value]
    if "," in value:
        return _however_typed([part for part in value.split(",") if part.strip()])
    text = value.strip()
    with suppress(ValueError):
        return [float(text) if text.lower() != "nan" else "nan"]
    return [{"true": True, "false": False}.get(text.lower(), text)]
