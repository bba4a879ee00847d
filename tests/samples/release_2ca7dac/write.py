"""How the files in this folder were written. It runs only with release 2ca7dac installed:

    python write.py
    python -P ../../helpers/surface.py > surface.txt

Never write them again with later code: they stand for what users have on their disks.
"""

import itertools
from unittest.mock import patch

from pareto.clock import StoppedError
from pareto.search import Search

import pareto
from pareto.cli import main


def write_checkpoint(name, source, **options):
    """Interrupted after two thirds of its solves."""
    options |= {"workers": 1, "tree": False}
    solves, calls, start = pareto.sweep(source, **options).solves, itertools.count(), Search.start

    def counted(*given, **named):
        if next(calls) == 2 * solves // 3:
            raise StoppedError("interrupted")
        return start(*given, **named)

    with patch.object(Search, "start", counted):
        front = pareto.sweep(source, output=f"{name}_checkpoint.nc", **options)
    print(name, front.status, front.sizes["point"], "points,", front.solves, "of", solves, "solves")


for kind in ("integer", "linear", "totals", "quadratic"):
    write_checkpoint(kind, "model.py", settings={"kind": kind})
write_checkpoint("points", "model.py", settings={"kind": "integer"}, points=6)
write_checkpoint("weighted", "model.py", settings={"kind": "integer"}, method="weighted")
write_checkpoint("file", "model.lp")
for command in (
    "sweep model.py --set kind=linear -o linear_front.nc",
    "export linear_front.nc -o linear_front.csv",
    "evolve ../instance_v1.json --seeds 2 --workers 1 --generations 2 -o evolved_routes.nc",
    "pick evolved_routes.nc -o picked_plan.json",
):
    main(command.split(), standalone_mode=False)
