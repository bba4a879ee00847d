"""`pareto pick`."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE
from pareto.errors import InputError
from pareto.files.disk import check_output


def _cap(_: click.Context, __: click.Parameter, given: str | None) -> dict[str, float] | None:
    if given is None:
        return None
    name, _equals, limit = given.rpartition("=")
    try:
        if name.strip():
            return {name.strip(): float(limit)}
    except ValueError:
        pass
    raise click.BadParameter(f"{given!r} is not an objective and a number, such as co2=300.")


@click.command()
@click.argument("front", type=FILE)
@click.option("--knee", is_flag=True, help="The best compromise. This is the default.")
@click.option("--carbon-price", type=float, metavar="P", help="The best at P a tonne of CO2.")
@click.option("--cap", metavar="OBJECTIVE=VALUE", callback=_cap, help="The best within this limit.")
@click.option("-o", "--output", type=FILE, help="A .csv, .xlsx, .geojson or .json file.")
def pick(
    front: Path,
    knee: bool,
    carbon_price: float | None,
    cap: dict[str, float] | None,
    output: Path | None,
) -> None:
    """Choose one plan from a stored front.

    \b
    Example:
      pareto pick front.nc --carbon-price 120
      pareto pick front.nc --cap co2=320 -o plan.xlsx
    """
    from pareto.analysis import picking
    from pareto.presentation import export
    from pareto.presentation.model_view import view_of
    from pareto.presentation.terminal import plan_heading

    if knee and (cap or carbon_price is not None):
        raise InputError("Choose one of --knee, --carbon-price and --cap.")
    if output:
        check_output(output, export.PLAN_WRITERS, [front])
    chosen = picking.pick(front, carbon_price=carbon_price, cap=cap)
    if output:
        export.export(chosen, output, export.PLAN_WRITERS)
        click.echo(f"Stored in {output}.", err=True)
    click.echo(f"{plan_heading(chosen)}\n\n{view_of(chosen).text()}")
