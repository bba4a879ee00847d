"""One routing sweep or evolution, timed after a small one has loaded the libraries and kernels.

Takes the arguments of `pareto.sweep` as JSON, and prints the result as JSON on its last line.
"""

import json
import sys
import time

import pareto

if __name__ == "__main__":
    arguments = json.loads(sys.argv[1])
    solve = pareto.evolve if sys.argv[2:] == ["evolve"] else pareto.sweep
    solve("mixed", settings={"customers": 2})
    started = time.perf_counter()
    try:
        front = solve(**arguments)
        result: dict[str, object] = {
            "status": front.status,
            "values": front["value"].values.tolist(),
        }
        result["left_out"] = len(list(filter(None, front.attrs.get("left_out", "").split(", "))))
    except pareto.NoAnswerError as error:
        result = {"status": str(error).partition(":")[0], "values": []}
    print(json.dumps(result | {"seconds": time.perf_counter() - started}))
