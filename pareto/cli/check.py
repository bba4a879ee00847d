"""`pareto check`."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE, input_argument, settings_options


@click.command()
@input_argument
@click.argument("plan", type=FILE)
@click.option("--point", type=int, metavar="N", help="Which plan, if PLAN is a stored front.")
@settings_options
def check(source: str, plan: Path, point: int | None, settings: dict[str, str]) -> None:
    """Evaluate a plan for the routing instance INPUT, and name each rule that it breaks.

    PLAN is a JSON plan, a sheet, a VRPLIB solution or a stored front. Exits with 1 if a rule is
    broken.

    \b
    Example:
      pareto check jandaghi15 front.nc --point 0
    """
    from pareto.api.loading import load_problem

    report, is_valid = load_problem(source, None, settings).check(plan, point)
    click.echo(report)
    if not is_valid:
        raise SystemExit(1)
