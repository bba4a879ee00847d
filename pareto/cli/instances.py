"""`pareto instances`."""

import csv
import json
from pathlib import Path

import click

from pareto.cli.arguments import FILE, complete_input
from pareto.errors import InputError, unknown
from pareto.files.disk import check_output, replacing
from pareto.files.examples import examples, folder
from pareto.files.tables.writing import write_workbook
from pareto.runtime.plugins import plugins

_TEMPLATE = "template"


@click.command()
@click.argument("name", required=False, shell_complete=complete_input)
@click.option("-o", "--output", type=FILE, help="Where to copy it. Default: the current folder.")
@click.option("--seed", type=int, help="Generate another of its kind, where the example allows.")
def instances(name: str | None, output: Path | None, seed: int | None) -> None:
    """List the bundled examples, or copy out the one called NAME.

    \b
    Example:
      pareto instances
      pareto instances template -o orders.xlsx
      pareto instances depots -o my_depots.py
      pareto instances clouds --seed 7
    """
    bundled = examples()
    if name is None:
        if output or seed is not None:
            raise InputError("Name the example to copy, as in: pareto instances depots -o FILE.")
        width = max(map(len, bundled))
        for key, path in bundled.items():
            click.echo(f"{key:{width}}  {path.suffix:5}  {_description(path)}")
        click.echo(f"{_TEMPLATE:{width}}  .csv   A sheet of stops and one of vehicles, to fill in.")
        return
    if name == _TEMPLATE and seed is None:
        _write_template(output or Path())
        return
    if name not in bundled:
        raise unknown("example", name, [*bundled, _TEMPLATE])
    source = bundled[name]
    target = (output or Path()) / source.name if not output or output.is_dir() else output
    _check_new(target, source.suffix)
    with replacing(target) as scratch:
        scratch.write_bytes(source.read_bytes() if seed is None else _generated(name, seed))
    click.echo(f"Stored in {target}.", err=True)


def _check_new(target: Path, suffix: str) -> None:
    check_output(target, [suffix])
    if target.exists():
        raise InputError(f"{target}: exists already. Choose another name with -o.")


def _write_template(output: Path) -> None:
    """Two CSV files in a folder, or one workbook."""
    sources = sorted((folder() / _TEMPLATE).glob("*.csv"), reverse=True)  # the input comes first
    if output.suffix.lower() == ".xlsx":
        _check_new(output, ".xlsx")
        sheets = {
            path.stem: list(csv.reader(path.read_text("utf-8").splitlines())) for path in sources
        }
        typed = {title: [list(map(_typed, row)) for row in rows] for title, rows in sheets.items()}
        with replacing(output) as scratch:
            write_workbook(typed, scratch)
        click.echo(f"Stored in {output}.", err=True)
        return
    if not output.is_dir():
        raise InputError(f"{output}: give a folder that exists, or a name that ends in .xlsx.")
    for source in sources:
        _check_new(output / source.name, ".csv")
    for source in sources:
        with replacing(output / source.name) as scratch:
            scratch.write_bytes(source.read_bytes())
    click.echo(f"Stored in {' and '.join(str(output / each.name) for each in sources)}.", err=True)


def _typed(cell: str) -> str | float | None:
    try:
        return float(cell)
    except ValueError:
        return cell or None


def _generated(name: str, seed: int) -> bytes:
    generators = plugins("generators")
    if name not in generators.names:
        raise InputError(f"--seed applies to {', '.join(generators.names)}, not to {name}.")
    return str(generators[name].load()(seed)).encode()


def _description(path: Path) -> str:
    import tomllib

    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return str(json.loads(text)["description"])
    if path.suffix == ".toml":
        return f"Study: {tomllib.loads(text)['title']}."
    return text.partition("\n")[0].strip('\\*" ')
