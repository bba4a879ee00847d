"""One routing sweep, timed after a small one has loaded the libraries and kernels.

Takes the arguments of `pareto.sweep` as JSON, and prints the result as JSON on its last line.
"""

import json
import sys
import time

import pareto

if __name__ == "__main__":
    arguments = json.loads(sys.argv[1])
    pareto.sweep("mixed", settings={"customers": 2})
    started = time.perf_counter()
    try:
        front = pareto.sweep(**arguments)
        result = {"status": front.status, "values": front["value"].values.tolist()}
    except pareto.NoAnswerError as error:
        result = {"status": str(error).partition(":")[0], "values": []}
    print(json.dumps(result | {"seconds": time.perf_counter() - started}))
