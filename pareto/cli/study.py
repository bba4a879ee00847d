"""`pareto study`."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE, complete_input, scheduler_option, workers_option
from pareto.files import NETCDF_SUFFIXES, check_output


@click.command()
@click.argument("source", metavar="STUDY.toml", shell_complete=complete_input)
@click.option("-o", "--output", type=FILE, metavar="FILE.nc", help="Store the results here.")
@scheduler_option
@workers_option
def study(source: str, output: Path | None, scheduler: str | None, workers: int | None) -> None:
    """Solve one input for every combination of some settings.

    Run again with the same output, it skips the scenarios that are done.

    \b
    Example:
      pareto study yu-electric -o study.nc
      pareto report study.nc -o study.html
    """
    if output:
        check_output(output, NETCDF_SUFFIXES)

    from pareto.studies.results import labels_of, overview, tally
    from pareto.studies.running import run_study
    from pareto.terminal import aligned

    results = run_study(source, output, scheduler, workers)
    for label, message in zip(labels_of(results), results["message"].values.ravel(), strict=True):
        if message:
            click.echo(f"{label}: {message}", err=True)
    if output:
        click.echo(f"Stored in {output}.", err=True)
    columns = list(zip(*overview(results), strict=True))
    click.echo(f"{aligned(columns, left=range(results['status'].ndim + 1))}\n\n{tally(results)}")
    if (results["status"] == "failed").all():
        raise SystemExit(1)
