from pathlib import Path

import click
import numpy as np

from benchmarks.cases.catalogue import CASES
from benchmarks.data import published_front


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice(list(CASES)), metavar="[NAME]...")
def main(folder: Path, names: tuple[str, ...]) -> None:
    """Write the named cases, or all, into FOLDER, and print how to sweep each.

    NAME.lp has two objectives, NAME.plain.lp has the second as a row, and NAME.front.csv is the
    published front.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for case in (CASES[name] for name in names or CASES):
        files = case.write(folder)
        if case.front:
            points, path = published_front(case.front), folder / f"{case.name}.front.csv"
            np.savetxt(path, points, fmt="%.12g", delimiter=",", header="z1,z2", comments="")
        print(f"{case.name:18} {case.kind:8} pareto sweep", files.model, *files.options)


main(prog_name="python -m benchmarks.cases")
