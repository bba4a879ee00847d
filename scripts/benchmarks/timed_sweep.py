"""One routing sweep or evolution, timed after small ones have loaded the libraries and kernels.

Takes the arguments of `pareto.sweep` as JSON, and prints the result as JSON on its last line.
"""

import json
import sys
import time
from contextlib import suppress

import pareto


def load_the_ladder() -> None:
    with suppress(ImportError):  # an older release has none
        from formulations.exact import rungs

        few, rungs.FEW_PLAIN_STATES = rungs.FEW_PLAIN_STATES, -1
        pareto.sweep("jandaghi10")
        rungs.FEW_PLAIN_STATES = few


if __name__ == "__main__":
    arguments = json.loads(sys.argv[1])
    solve = pareto.evolve if sys.argv[2:] == ["evolve"] else pareto.sweep
    solve("mixed", settings={"customers": 2})
    if solve is pareto.evolve:  # a time limit must not go on compiling for this instance's rules
        few = arguments.get("settings", {}) | {"customers": 5}
        with suppress(pareto.NoAnswerError):
            solve(**arguments | {"settings": few, "generations": 1, "time_limit": None})
    else:
        load_the_ladder()
    started = time.perf_counter()
    try:
        front = solve(**arguments)
        result = {"status": front.status, "values": front["value"].values.tolist()}
        line = front["bound"] if "bound" in front else front["value"]
        if solve is pareto.sweep and line.size:
            result |= {"within": front.attrs.get("within", 0), "bound": float(line[:, 0].min())}
        if "step_seconds" in front:  # the last step is the end of the run
            result["generation_ends"] = front["step_seconds"].values[0, :-1].tolist()
    except pareto.NoAnswerError as error:
        result = {"status": str(error).partition(":")[0], "values": []}
    print(json.dumps(result | {"seconds": time.perf_counter() - started}))
