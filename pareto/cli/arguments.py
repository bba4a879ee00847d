"""Arguments that several commands take."""

from pathlib import Path

import click

FILE = click.Path(path_type=Path, readable=False)  # our own checks give the better messages


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for entry in given:
        key, equals, value = entry.partition("=")
        if not (key.strip() and equals):
            raise click.BadParameter(f"{entry!r} is not of the form KEY=VALUE.")
        settings[key.strip()] = value.strip()
    return settings


settings_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_pairs,
    help="Override one parameter of the input. May be repeated.",
)
front_output_option = click.option(
    "-o", "--output", type=FILE, metavar="FILE.nc", help="Store the front here."
)
objectives_option = click.option(
    "--objectives", metavar="A,B", help="Two of the input's objectives. Routing: distance,co2."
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
