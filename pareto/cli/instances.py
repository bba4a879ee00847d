"""`pareto instances`."""

import json
from pathlib import Path

import click

from pareto.cli.arguments import FILE
from pareto.errors import InputError, unknown
from pareto.examples import examples
from pareto.files import check_output, replacing


@click.command()
@click.argument("name", required=False)
@click.option("-o", "--output", type=FILE, help="Where to copy it. Default: the current folder.")
def instances(name: str | None, output: Path | None) -> None:
    """List the bundled examples, or copy out the one called NAME.

    \b
    Example:
      pareto instances
      pareto instances depots -o my_depots.py
    """
    bundled = examples()
    if name is None:
        if output:
            raise InputError("Name the example to copy, as in: pareto instances depots -o FILE.")
        width = max(map(len, bundled))
        for key, path in bundled.items():
            click.echo(f"{key:{width}}  {path.suffix:5}  {_description(path)}")
        return
    if name not in bundled:
        raise unknown("example", name, bundled)
    source = bundled[name]
    target = (output or Path()) / source.name if not output or output.is_dir() else output
    check_output(target, [source.suffix])
    if target.exists():
        raise InputError(f"{target}: exists already. Choose another name with -o.")
    with replacing(target) as scratch:
        scratch.write_bytes(source.read_bytes())
    click.echo(f"Stored in {target}.", err=True)


def _description(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return str(json.loads(text)["description"])
    return text.partition("\n")[0].strip('\\*" ')
