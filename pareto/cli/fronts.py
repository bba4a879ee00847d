"""The commands that turn stored fronts into other files."""

from pathlib import Path

import click

from pareto.cli.arguments import FILE, scenario_option
from pareto.cli.compare import reference_option
from pareto.files.disk import check_output


@click.command()
@click.argument("fronts", metavar="FRONT...", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", required=True, type=FILE, help="An .html, .svg, .png or .pdf file.")
@reference_option
def plot(fronts: tuple[Path, ...], output: Path, reference: list[float] | None) -> None:
    """Draw one or more stored fronts or CSV files of points.

    The hypervolume that a front misses against the best one is shaded. Evolved fronts also show
    their convergence and the spread over their seeds.

    \b
    Example:
      pareto plot front.nc -o front.html
    """
    from pareto.presentation.charts import front, save

    check_output(output, save.SUFFIXES, fronts)
    save.save_chart(front.plot(*fronts, reference=reference), output)
    click.echo(f"Stored in {output}.", err=True)


@click.command()
@click.argument("front", type=FILE)
@click.option("-o", "--output", required=True, type=FILE, help="A .csv, .xlsx or .json file.")
@scenario_option
def export(front: Path, output: Path, scenario: dict[str, str]) -> None:
    """Write a stored front as CSV, a workbook or JSON.

    CSV holds the points, senses and units. The other two also hold each point's solution.

    \b
    Example:
      pareto export front.nc -o front.xlsx
    """
    from pareto.presentation import export as exporting

    exporting.export(front, output, scenario=scenario)
    click.echo(f"Stored in {output}.", err=True)
