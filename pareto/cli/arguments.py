"""Arguments that several commands take."""

import glob
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from pareto.files.examples import examples

FILE = click.Path(path_type=Path, readable=False)  # our own checks give the better messages


def pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for entry in given:
        key, equals, value = entry.partition("=")
        if not (key.strip() and equals):
            raise click.BadParameter(f"{entry!r} is not of the form KEY=VALUE.")
        settings[key.strip()] = value.strip()
    return settings


def settings_options(command: Callable[..., None]) -> Callable[..., None]:
    """`--set`, and the further files of an input, which reach the command as settings too."""

    @click.option("--fleet", type=FILE, help="With a sheet of stops: the sheet of vehicles.")
    @click.option("--distances", type=FILE, help="With a sheet of stops: road distances.")
    @click.option("--times", type=FILE, help="With a sheet of stops: travel times.")
    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        callback=pairs,
        help="Override one parameter of the input. May be repeated.",
    )
    @wraps(command)
    def with_settings(settings: dict[str, str], **given: Any) -> None:
        files = {key: given.pop(key) for key in ("fleet", "distances", "times")}
        command(
            settings=settings | {key: str(path) for key, path in files.items() if path}, **given
        )

    return with_settings


def complete_input(_: click.Context, __: click.Parameter, typed: str) -> list[CompletionItem]:
    """The examples that begin so; if there are none, or nothing is typed yet, files."""
    names = [name for name in examples() if typed and name.startswith(typed)]
    beside = sorted(str(path) for path in Path().glob(f"{glob.escape(typed)}*")) if names else []
    return [CompletionItem(name) for name in (*beside, *names)] or [CompletionItem(typed, "file")]


input_argument = click.argument("source", metavar="INPUT", shell_complete=complete_input)
front_output_option = click.option(
    "-o", "--output", type=FILE, metavar="FILE.nc", help="Store the front here."
)
objectives_option = click.option(
    "--objectives",
    metavar="A,B",
    help="Two of the input's objectives, rows or variables; NAME:max maximises one. "
    "Routing: distance,co2.",
)
scenario_option = click.option(
    "--scenario",
    multiple=True,
    metavar="KEY=VALUE",
    callback=pairs,
    help="If FRONT is a study that has kept its decisions: one for each parameter.",
)
time_limit_option = click.option(
    "--time-limit", type=float, metavar="S", help="Stop after S seconds, keeping all found."
)
workers_option = click.option(
    "--workers", type=int, metavar="N", help="Cores to use. Default: all, up to 8."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler."
)
