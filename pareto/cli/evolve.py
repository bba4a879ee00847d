"""`pareto evolve`."""

from pathlib import Path
from typing import Any

import click

from pareto.cli.arguments import (
    front_output_option,
    input_argument,
    objectives_option,
    settings_options,
    time_limit_option,
    workers_option,
)
from pareto.cli.results import show
from pareto.evolution.options import AIDS, ALGORITHMS
from pareto.files.disk import NETCDF_SUFFIXES, check_output


@click.command()
@input_argument
@front_output_option
@objectives_option
@click.option(
    "--algorithm", default="nsga2", metavar="NAME", help=f"{', '.join(ALGORITHMS)}. Default: nsga2."
)
@click.option("--seed", type=int, default=1, metavar="N", help="The first seed. Default: 1.")
@click.option("--seeds", type=int, default=1, metavar="K", help="Make K runs, in parallel.")
@click.option("--generations", type=int, metavar="N", help="End after N, repeatably.")
@click.option("--population", type=int, default=40, metavar="N", help="Default: 40.")
@time_limit_option
@workers_option
@click.option(
    "--without",
    multiple=True,
    metavar="AID",
    help=f"Switch off {', '.join(AIDS)}, or all. May be repeated.",
)
@settings_options
def evolve(source: str, output: Path | None, **options: Any) -> None:
    """Search for a good front of INPUT, where a proof is out of reach.

    INPUT is a routing instance or a linear model, as for sweep. With neither --time-limit nor
    --generations, the run ends once its front has stopped changing, or after 30 seconds. Ctrl-C
    keeps what was found.

    \b
    Example:
      pareto evolve jandaghi15 --time-limit 10 -o evolved.nc
      pareto evolve jandaghi15 --generations 100 --without all -o plain.nc
    """
    if output:
        check_output(output, NETCDF_SUFFIXES, [Path(source)])

    from pareto.api import evolving
    from pareto.api.checkpoints import store_result
    from pareto.files.locking import holding

    def compute() -> Any:
        with holding(output):
            front = evolving.evolve(source, progress=True, **options)
            if output:
                store_result(front, output)
        return front

    show(compute, bool(output))
