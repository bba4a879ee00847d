"""`pareto report`."""

from pathlib import Path
from typing import Any

import click

from pareto.cli.arguments import FILE, complete_input, objectives_option, settings_options
from pareto.cli.results import show_study


@click.command()
@click.argument(
    "sources", metavar="INPUT|FRONT...", nargs=-1, required=True, shell_complete=complete_input
)
@click.option("-o", "--output", required=True, type=FILE, metavar="FILE.html", help="The report.")
@click.option("--today", metavar="PLAN", help="Today's plan as a file, or its two values as X,Y.")
@click.option(
    "--carbon-price", type=float, metavar="P", help="Name the best plan at P for each tonne of CO2."
)
@click.option("--currency", metavar="NAME", help="A label for money, where the input names none.")
@objectives_option
@click.option("--time-limit", type=float, metavar="S", help="For solving an input. Default: 60.")
@settings_options
def report(sources: tuple[str, ...], output: Path, **options: Any) -> None:
    """Write a report on a trade-off or a study, as one HTML file.

    Given an input, it solves first, and says how much of the answer is proven.

    \b
    Example:
      pareto report bakery --objectives cost,co2 -o report.html
      pareto report exact.nc evolved.nc --today plan.json -o report.html
    """
    from pareto.fronts.dataset import is_study
    from pareto.presentation.terminal import front_table
    from pareto.reports import reporting
    from pareto.reports.keeping import unstored_in

    try:
        reporting.report(*sources, output=output, **options)
    except BaseException as error:
        for result in unstored_in(error):
            if is_study(result):
                show_study(result)
            else:
                click.echo(front_table(result))
        if not isinstance(error, Exception):  # Ctrl-C
            click.echo(" ".join(getattr(error, "__notes__", ())), err=True)
        raise
    click.echo(f"Stored in {output}.", err=True)
