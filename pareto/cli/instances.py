"""`pareto instances`."""

import json
import tomllib
from pathlib import Path

import click

from pareto.cli.arguments import FILE
from pareto.errors import InputError, unknown
from pareto.examples import examples
from pareto.files import check_output, replacing


@click.command()
@click.argument("name", required=False)
@click.option("-o", "--output", type=FILE, help="Where to copy it. Default: the current folder.")
@click.option("--seed", type=int, help="Generate another of its kind, where the example allows.")
def instances(name: str | None, output: Path | None, seed: int | None) -> None:
    """List the bundled examples, or copy out the one called NAME.

    \b
    Example:
      pareto instances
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
        return
    if name not in bundled:
        raise unknown("example", name, bundled)
    source = bundled[name]
    target = (output or Path()) / source.name if not output or output.is_dir() else output
    check_output(target, [source.suffix])
    if target.exists():
        raise InputError(f"{target}: exists already. Choose another name with -o.")
    with replacing(target) as scratch:
        scratch.write_bytes(source.read_bytes() if seed is None else _generated(name, seed))
    click.echo(f"Stored in {target}.", err=True)


def _generated(name: str, seed: int) -> bytes:
    from importlib.metadata import entry_points

    generators = entry_points(group="pareto.generators")
    if name not in generators.names:
        raise InputError(f"--seed applies to {', '.join(generators.names)}, not to {name}.")
    return str(generators[name].load()(seed)).encode()


def _description(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return str(json.loads(text)["description"])
    if path.suffix == ".toml":
        return f"Study: {tomllib.loads(text)['title']}."
    return text.partition("\n")[0].strip('\\*" ')
