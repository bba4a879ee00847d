"""Storing and showing the front that a command has computed."""

import sys
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pareto.clock import FAILURE
from pareto.files import NETCDF_SUFFIXES, check_output

if TYPE_CHECKING:
    import xarray as xr


def check_front_output(output: Path | None, source: str) -> None:
    if output:
        check_output(output, NETCDF_SUFFIXES, [Path(source)])


def deliver(front: "xr.Dataset", output: Path | None) -> None:
    from pareto.store import save_front
    from pareto.terminal import front_table

    failed = front.attrs["stopped"].startswith(FAILURE)
    stored = False
    try:
        if output and (front.sizes["point"] or not failed):
            if output.exists() and (failed or not front.sizes["point"]):
                click.echo(f"{output} is left as it was.", err=True)
                names = (output.with_suffix(f".partial{n or ''}{output.suffix}") for n in count())
                output = next(name for name in names if not name.exists())
            save_front(front, output)
            stored = True
            click.echo(f"Stored in {output}.", err=True)
    finally:  # if it cannot be stored, at least it is shown
        click.echo(front_table(front, abridge=stored and sys.stdout.isatty()))
    if failed:
        raise SystemExit(1)
