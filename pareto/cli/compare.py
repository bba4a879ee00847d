"""`pareto compare`."""

import math
from pathlib import Path

import click

from pareto.cli.arguments import FILE


def _point(_: click.Context, __: click.Parameter, given: str | None) -> list[float] | None:
    if given is None:
        return None
    try:
        point = [float(part) for part in given.split(",")]
    except ValueError:
        point = []
    if len(point) != 2 or not all(map(math.isfinite, point)):
        raise click.BadParameter(f"{given!r} is not two finite numbers, such as 1200,85.5.")
    return point


reference_option = click.option(
    "--reference",
    metavar="X,Y",
    callback=_point,
    help="The hypervolume's reference point, in the objectives' own signs and units. "
    "[default: a tenth of the range beyond the nadir]",
)


@click.command()
@click.argument("fronts", metavar="FRONT...", nargs=-1, required=True, type=FILE)
@reference_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def compare(fronts: tuple[Path, ...], reference: list[float] | None, as_json: bool) -> None:
    """Measure fronts by hypervolume and other indicators.

    Each FRONT is a stored front or a CSV file of points. One reference point and one scaling
    serve them all.

    \b
    Example:
      pareto compare exact.nc evolved.nc published.csv
    """
    from pareto.analysis import comparison
    from pareto.presentation import comparison as listing

    result = comparison.compare(*fronts, reference=reference)
    click.echo(listing.comparison_json(result) if as_json else listing.comparison_table(result))
