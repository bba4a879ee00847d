"""What the JSON formats share: strict fields, and errors that name their place."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from pareto.errors import InputError

_MISTAKES_SHOWN = 10


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {json.dumps(value)}")
    return value


Number = Annotated[float, Field(ge=-1e12, le=1e12), BeforeValidator(_not_a_flag)]
Amount = Annotated[float, Field(ge=0, le=1e12), BeforeValidator(_not_a_flag)]
Positive = Annotated[float, Field(gt=0, le=1e12), BeforeValidator(_not_a_flag)]
Name = Annotated[str, Field(min_length=1)]


class Record(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
    )


def parse_json(text: str, where: object, newest: int) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            raise InputError(
                f"{where}: {max(keys, key=keys.count)!r} is given twice in one object."
            )
        return fields

    try:
        data = json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(f"{where}, line {error.lineno}: not valid JSON ({error.msg}).") from error
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{where}: not valid JSON ({str(error).partition(';')[0]}).") from error
    except RecursionError as error:
        raise InputError(f"{where}: the JSON is nested too deeply.") from error
    version = data.get("format_version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > newest:
        raise InputError(f"{where}: its format, version {version}, needs a newer pareto.")
    return data


@contextmanager
def explaining(data: Any, where: object) -> Iterator[None]:
    """Turn the failed validation of `data` into one message that lists its mistakes."""
    try:
        yield
    except ValidationError as error:
        # A list whose only entry is wrong would also be called empty.
        errors = [e for e in error.errors() if e["type"] != "too_short" or not e["input"]]
        mistakes = [_describe(data, each) for each in errors]
        lines = [f"{where}{mistake}" for mistake in mistakes[:_MISTAKES_SHOWN]]
        more = [f"And {len(mistakes) - len(lines)} more."] * (len(mistakes) > len(lines))
        raise InputError("\n".join(lines + more)) from error


def _kinds(record: type[Record]) -> list[type[Record]]:
    return [record, *(kind for each in record.__subclasses__() for kind in _kinds(each))]


def _describe(data: Any, error: Any) -> str:
    place = ""
    for key in error["loc"]:
        if isinstance(key, int) and isinstance(data, list | tuple):
            data = data[key]
            name = data.get("name") if isinstance(data, dict) else None
            place += f"[{key}]" if name is None else f" {str(name)!r}"
        elif isinstance(data, dict) and (key in data or key == error["loc"][-1]):
            data = data.get(key)
            place += f", {key}"
    cause = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "missing":
        cause = "is missing"
    elif error["type"] == "extra_forbidden":
        fields = {name for record in _kinds(Record) for name in record.model_fields}
        near = get_close_matches(str(error["loc"][-1]), fields - {error["loc"][-1]}, n=1)
        cause = "is not a field here" + (f"; the nearest is {near[0]!r}" if near else "")
    elif error["type"] != "value_error" and not isinstance(error["input"], dict | list):
        cause += f", not {repr(error['input'])[:40]}"
    return f"{place}: {cause}."
