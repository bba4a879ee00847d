"""`pareto study`."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE, complete_input, scheduler_option, workers_option
from pareto.cli.results import show_study
from pareto.files.disk import NETCDF_SUFFIXES, check_output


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

    from pareto.api.checkpoints import NotStoredError
    from pareto.studies.running import UnfinishedError, run_study

    try:
        results = run_study(source, output, scheduler, workers)
    except (NotStoredError, UnfinishedError) as error:
        show_study(error.front if isinstance(error, NotStoredError) else error.study)
        raise
    if output:
        click.echo(f"Stored in {output}.", err=True)
    show_study(results)
    if (results["status"] == "failed").all():
        raise SystemExit(1)
