"""`pareto report`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pareto.cli.arguments import FILE, complete_input, objectives_option, settings_options
from pareto.cli.results import show_study
from pareto.errors import InputError
from pareto.files.disk import check_output, replacing

if TYPE_CHECKING:
    import xarray as xr

_DEFAULT_SECONDS = 60.0


@click.command()
@click.argument(
    "sources", metavar="INPUT|FRONT...", nargs=-1, required=True, shell_complete=complete_input
)
@click.option("-o", "--output", required=True, type=FILE, metavar="FILE.html", help="The report.")
@click.option("--today", metavar="PLAN", help="Today's plan as a file, or its two values as X,Y.")
@objectives_option
@click.option("--time-limit", type=float, metavar="S", help="For solving an input. Default: 60.")
@settings_options
def report(sources: tuple[str, ...], output: Path, today: str | None, **solving: Any) -> None:
    """Write a report on a trade-off or a study, as one HTML file.

    Given an input, it solves first: exactly where it can, and by evolution otherwise.

    \b
    Example:
      pareto report bakery --objectives cost,co2 -o report.html
      pareto report exact.nc evolved.nc --today plan.json -o report.html
    """
    check_output(output, (".html", ".htm"), [Path(each) for each in sources])

    from pareto.presentation.terminal import front_table
    from pareto.reports.keeping import Keeper

    keeper = Keeper(output)
    try:
        page = _page(sources, today, keeper.keep, **solving)
        with replacing(output) as scratch:
            scratch.write_text(page, encoding="utf-8")
    except BaseException as error:
        for result in keeper.unstored:
            if "study_version" in result.attrs:
                show_study(result)
            else:
                click.echo(front_table(result))
        if keeper.paths and isinstance(error, Exception):
            error.add_note(keeper.whereabouts())
        elif keeper.paths:  # Ctrl-C
            click.echo(keeper.whereabouts(), err=True)
        raise
    keeper.discard()
    click.echo(f"Stored in {output}.", err=True)


def _page(
    sources: tuple[str, ...],
    today: str | None,
    keep: Callable[["xr.Dataset"], None],
    objectives: str | None,
    time_limit: float | None,
    settings: dict[str, str],
) -> str:
    from pareto.api.loading import locate
    from pareto.exact.options import Options
    from pareto.fronts.store import is_netcdf, open_netcdf
    from pareto.reports.tradeoff import tradeoff_report

    path = locate(sources[0])
    is_stored, is_definition = (
        is_netcdf(path) or path.suffix == ".nc",
        path.suffix.lower() == ".toml",
    )
    if len(sources) == 1 and not (is_stored or is_definition):
        from pareto.reports.solving import solve_for_report

        if today and "," not in today and not Path(today).is_file():
            raise InputError(f"--today {today}: no such file.")
        seconds = (
            _DEFAULT_SECONDS if Options(time_limit=time_limit).time_limit is None else time_limit
        )
        fronts, remark = solve_for_report(sources[0], objectives, settings, seconds or 0.0, keep)
        return tradeoff_report(fronts, today, remark)
    if objectives or settings or time_limit is not None:
        raise InputError(
            "--objectives, --time-limit and settings apply to one input, not to fronts or studies."
        )
    if len(sources) > 1 or not (is_definition or "study_version" in open_netcdf(path).attrs):
        return tradeoff_report(sources, today)
    if today:
        raise InputError("--today applies to a front, not to a study.")
    from pareto.reports.study import study_report
    from pareto.studies.results import open_study
    from pareto.studies.running import run_study

    if not is_definition:
        return study_report(open_study(path))
    keep(study := run_study(sources[0], None))
    return study_report(study)
