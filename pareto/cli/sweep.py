"""`pareto sweep`."""

import sys
from itertools import count
from pathlib import Path
from typing import Any

import click

from pareto.cli.arguments import FILE, settings_option
from pareto.clock import FAILURE
from pareto.files import check_output
from pareto.options import FORMULATIONS, METHODS, SOLVERS


def _weights(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[list[float]]:
    try:
        return [[float(weight) for weight in pair.split(",")] for pair in given]
    except ValueError as error:
        raise click.BadParameter(f"give two numbers, as in 1,0.5 ({error}).") from error


@click.command()
@click.argument("source", metavar="INPUT")
@click.option("-o", "--output", type=FILE, metavar="FILE.nc", help="Store the front here.")
@click.option(
    "--objectives", metavar="A,B", help="Two of the input's objectives. Routing: distance,co2."
)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auto",
    help="epsilon: the complete front. weighted: its extreme supported points.",
)
@click.option("--points", type=int, metavar="N", help="Only N proven points, evenly spread.")
@click.option(
    "--weights",
    multiple=True,
    metavar="A,B",
    callback=_weights,
    help="Only the best point for these weights. May be repeated.",
)
@click.option(
    "--tolerance",
    type=float,
    metavar="SHARE",
    help="Skip points within this share of an objective's range of a reported one.",
)
@click.option(
    "--solver",
    type=click.Choice(SOLVERS, case_sensitive=False),
    default="auto",
    help="auto: Gurobi where its licence allows, otherwise HiGHS.",
)
@click.option(
    "--time-limit", type=float, metavar="S", help="Stop after S seconds, keeping all found."
)
@click.option("--workers", type=int, metavar="N", help="Cores to use. Default: all, up to 8.")
@click.option(
    "--tree/--no-tree", default=True, help="Use the built-in branch and bound. Default: on."
)
@click.option(
    "--formulation",
    type=click.Choice(FORMULATIONS, case_sensitive=False),
    default="auto",
    help="Routing: compact sweeps the arc MILP instead of labelling routes.",
)
@click.option(
    "--memory-limit", type=float, metavar="GB", help="Routing: for labelling. Default: 4."
)
@settings_option
def sweep(source: str, output: Path | None, **options: Any) -> None:
    """Compute the Pareto front of INPUT.

    INPUT is an LP, MPS or MOP file (also gzipped), a Python file that builds a gurobipy model, a
    routing file (JSON or a benchmark format) or the name of a bundled example. Ctrl-C keeps
    what was found.

    \b
    Example:
      pareto sweep jandaghi15 --objectives distance,co2 -o front.nc
      pareto sweep model.lp --objectives cost,co2 --points 10
    """
    if output:
        check_output(output, (".nc", ".nc4", ".netcdf"), [Path(source)])

    from pareto import save_front, sweeping
    from pareto.terminal import front_table

    front = sweeping.sweep(source, progress=True, **options)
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
