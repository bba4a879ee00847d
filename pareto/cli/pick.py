"""`pareto pick`."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE, scenario_option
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
@scenario_option
@click.option("--duals", is_flag=True, help="For a linear program, also give the shadow prices.")
@click.option("-o", "--output", type=FILE, help="A .csv, .xlsx, .geojson or .json file.")
def pick(
    front: Path,
    knee: bool,
    carbon_price: float | None,
    cap: dict[str, float] | None,
    scenario: dict[str, str],
    duals: bool,
    output: Path | None,
) -> None:
    """Choose one plan from a stored front.

    \b
    Example:
      pareto pick front.nc --carbon-price 120
      pareto pick front.nc --cap co2=320 -o plan.xlsx
      pareto pick study.nc --scenario cost_per_l=2.4
    """
    from pareto.analysis import picking
    from pareto.presentation import export
    from pareto.presentation.plan import plan_text

    if knee and (cap or carbon_price is not None):
        raise InputError("Choose one of --knee, --carbon-price and --cap.")
    if output:
        check_output(output, export.PLAN_WRITERS, [front])
    chosen = picking.pick(front, carbon_price=carbon_price, cap=cap, scenario=scenario, duals=duals)
    if output:
        export.export(chosen, output)
        click.echo(f"Stored in {output}.", err=True)
    click.echo(plan_text(chosen))
