"""`pareto study`."""

from pathlib import Path
from typing import Any

import click

from pareto.cli.arguments import FILE, complete_input, scheduler_option, workers_option
from pareto.cli.results import show_study


@click.command()
@click.argument("source", metavar="STUDY.toml", shell_complete=complete_input)
@click.option("-o", "--output", type=FILE, metavar="FILE.nc", help="Store the results here.")
@click.option("--decisions", is_flag=True, help="Keep each scenario's plans, for pick and export.")
@scheduler_option
@workers_option
def study(source: str, output: Path | None, **options: Any) -> None:
    """Solve one input for every combination of some settings.

    Run again with the same output, it skips the scenarios that are done.

    \b
    Example:
      pareto study yu-electric -o study.nc
      pareto report study.nc -o study.html
    """
    from pareto.api.checkpoints import NotStoredError
    from pareto.studies import studying
    from pareto.studies.running import UnfinishedError

    try:
        results = studying.study(source, output=output, progress=True, **options)
    except (NotStoredError, UnfinishedError) as error:
        show_study(error.front if isinstance(error, NotStoredError) else error.study)
        raise
    if output:
        click.echo(f"Stored in {output}.", err=True)
    show_study(results)
    if (results["status"] == "failed").all():
        raise SystemExit(1)
