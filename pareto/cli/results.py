"""Showing the front or the study that a command has computed, even if it could not be stored."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from pareto.runtime.clock import FAILURE

if TYPE_CHECKING:
    import xarray as xr

    from pareto.fronts.plain import AnyDataset


def show(compute: Callable[[], "AnyDataset"], is_stored: bool) -> None:
    from pareto.api.checkpoints import NotStoredError
    from pareto.presentation.terminal import front_table

    try:
        front = compute()
    except NotStoredError as error:
        click.echo(front_table(error.front))
        raise
    click.echo(front_table(front, abridge=is_stored and sys.stdout.isatty()))
    if front.attrs["stopped"].startswith(FAILURE):
        raise SystemExit(1)


def show_study(study: "xr.Dataset") -> None:
    from pareto.presentation.terminal import aligned
    from pareto.studies.results import messages_of, overview, tally

    for message in messages_of(study):
        click.echo(message, err=True)
    columns = list(zip(*overview(study), strict=True))
    click.echo(f"{aligned(columns, left=range(study['status'].ndim + 1))}\n\n{tally(study)}")
