"""Routing files. Each format's module recognises its text and turns it into instance data.

To add a format, write its module and name it in `parse_instance`. It may import `evaluation` and
`model`, but not `network`.
"""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.model.instance import Instance
from formulations.model.schema import explaining
from formulations.model.settings import apply_settings
from formulations.readers import (
    cautions,
    gvrp,
    json_format,
    planner,
    prplib,
    schneider,
    solomon,
    vrplib,
)
from pareto.api.loading import locate
from pareto.errors import InputError
from pareto.files.disk import read_text
from pareto.files.tables.sheets import is_sheet

log = logging.getLogger("pareto")


def read_instance(
    source: str | os.PathLike[str], settings: Mapping[str, Any] | None = None
) -> Instance:
    """A routing file or a bundled example, with settings as `--set` takes them."""
    path = locate(source)
    if instance := parse_instance(path, "" if is_sheet(path) else read_text(path), settings or {}):
        return instance
    raise InputError(
        f"{path}: not a sheet of stops, or a routing file in JSON or a benchmark format."
    )


def parse_instance(path: Path, text: str, settings: Mapping[str, Any]) -> Instance | None:
    """None if the text is in no routing format."""
    for reader in (json_format, gvrp, schneider, vrplib, solomon, prplib, planner):
        if (text or reader is planner) and reader.recognises(path, text):
            data = reader.parse(path, text, settings)
            warnings = data.pop("warnings") if reader is planner else []
            with explaining(data, path):
                given = Instance.model_validate(data)
            instance = _with_settings(given, settings, reader.SETTINGS)
            for note in () if reader is json_format else instance.notes:
                log.info(note)
            cautions.warn_of_changes(given, instance, settings)
            cautions.warn_of_gaps(instance, warnings)
            return instance
    return None


def revise(instance: Instance, settings: Mapping[str, Any]) -> Instance:
    """An instance that was read before, or built in Python, with settings."""
    revised = _with_settings(instance, settings, ())
    cautions.warn_of_changes(instance, revised, settings)
    return revised


def _with_settings(
    instance: Instance, settings: Mapping[str, Any], taken: tuple[str, ...]
) -> Instance:
    if not settings.keys() - set(taken):
        return instance
    data = apply_settings(instance, settings, list(taken))
    with explaining(data, f"{instance.name} with its --set values"):
        return Instance.model_validate(data)
