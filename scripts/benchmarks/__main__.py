import click

from benchmarks.against_release import release
from benchmarks.beside_pyaugmecon import pyaugmecon
from benchmarks.beside_pyvrp import pyvrp
from benchmarks.evolution import day, growth, quality, schneider
from benchmarks.headlines import headlines
from benchmarks.large import large
from benchmarks.libraries import libraries
from benchmarks.long_runs import anytime, saving, segments
from benchmarks.models import models
from benchmarks.overhead import overhead, totals
from benchmarks.races import lp, mixed, narrow, wide, within
from benchmarks.reach import reach, speedup
from benchmarks.reading import reading
from benchmarks.reports import report, study
from benchmarks.routing import routing, small
from benchmarks.start import start


@click.group(
    commands=[
        models,
        lp,
        mixed,
        within,
        wide,
        narrow,
        large,
        overhead,
        totals,
        libraries,
        pyaugmecon,
        routing,
        small,
        reach,
        speedup,
        quality,
        pyvrp,
        schneider,
        day,
        growth,
        release,
        report,
        headlines,
        study,
        reading,
        anytime,
        saving,
        segments,
        start,
    ],
    invoke_without_command=True,
    chain=True,
)
@click.pass_context
def main(context: click.Context) -> None:
    """Time pareto against a baseline, each in a fresh process. With no command, run them all."""
    if context.invoked_subcommand is None:
        for command in main.commands.values():
            context.invoke(command)


main(prog_name="scripts/bench")
