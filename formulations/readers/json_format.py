"""Our own JSON format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.model.instance import FORMAT_VERSION
from formulations.model.schema import parse_json
from pareto.errors import InputError
from pareto.files.disk import plain_suffix

SETTINGS: tuple[str, ...] = ()


def recognises(path: Path, text: str) -> bool:
    return plain_suffix(path) == ".json" or text.lstrip().startswith("{")


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    data = parse_json(text, path, FORMAT_VERSION)
    if not (isinstance(data, dict) and "format_version" in data):
        raise InputError(
            f'{path}: an instance is a JSON object with "format_version": {FORMAT_VERSION}. '
            "`pareto instances bakery` copies out one to start from."
        )
    return {"name": path.stem} | data
