"""`pareto sweep`."""

from pathlib import Path
from typing import Any

import click

from pareto.cli.arguments import (
    front_output_option,
    input_argument,
    objectives_option,
    pairs,
    scheduler_option,
    settings_options,
    time_limit_option,
    workers_option,
)
from pareto.cli.results import show
from pareto.cli.startup import load_numpy_lightly
from pareto.exact.options import FORMULATIONS, METHODS, SOLVERS, Options


def _weights(
    _: click.Context, __: click.Parameter, given: tuple[str, ...]
) -> tuple[tuple[float, ...], ...]:
    try:
        return tuple(tuple(map(float, pair.split(","))) for pair in given)
    except ValueError as error:
        raise click.BadParameter(f"give two numbers, as in 1,0.5 ({error}).") from error


@click.command()
@input_argument
@front_output_option
@objectives_option
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auto",
    help="auto: the complete front. epsilon: the same, as points only. "
    "weighted: its extreme supported points.",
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
@time_limit_option
@click.option(
    "--gap", type=float, metavar="G", help="Stop once this share of the box or less is unexplored."
)
@click.option(
    "--within",
    type=float,
    metavar="R",
    help="Stop once no solution can beat the front by more than this share, such as 0.01.",
)
@click.option(
    "--param",
    "params",
    multiple=True,
    metavar="NAME=VALUE",
    callback=pairs,
    help="A parameter of Gurobi or HiGHS. May be repeated.",
)
@click.option("--resume", is_flag=True, help="Finish the sweep that the output holds.")
@workers_option
@scheduler_option
@click.option(
    "--tree/--no-tree", default=True, help="Use the built-in branch and bound. Default: on."
)
@click.option(
    "--formulation",
    type=click.Choice(FORMULATIONS, case_sensitive=False),
    default="auto",
    help="Routing: compact sweeps the arc MILP instead of searching routes.",
)
@click.option(
    "--memory-limit",
    type=float,
    metavar="GB",
    help="Default: what is free for a model, and 4 for routing.",
)
@settings_options
def sweep(
    source: str,
    objectives: str | None,
    settings: dict[str, str],
    output: Path | None,
    resume: bool,
    **given: Any,
) -> None:
    """Compute the Pareto front of INPUT.

    INPUT is an LP, MPS or MOP file (also .gz, .bz2 or .xz), a Python file that builds a gurobipy,
    Pyomo, PuLP or linopy model, a sheet of stops (CSV or xlsx), a routing file (JSON or a benchmark
    format) or the name of a bundled example. Ctrl-C keeps what was found.

    \b
    Example:
      pareto sweep jandaghi15 --objectives distance,co2 -o front.nc
      pareto sweep stops.csv --fleet fleet.csv --objectives cost,co2
      pareto sweep model.lp --objectives cost,co2 --points 10
    """
    if not source.lower().endswith(".py"):
        load_numpy_lightly()

    from pareto.api.sweeping import run_sweep

    options = Options(**given)
    show(
        lambda: run_sweep(source, objectives, options, settings, output, resume, progress=True),
        bool(output),
    )
