"""One run of PyVRP on a VRPLIB file, which it reads itself.

Takes the file, the rounding, the seed and the seconds, which include the reading. Prints its best
plan as a VRPLIB solution, or no route if that plan is infeasible.
"""

import sys
import time

import pyvrp

if __name__ == "__main__":
    path, rounding, seed, seconds = sys.argv[1:]
    deadline = time.perf_counter() + float(seconds)
    data = pyvrp.read(path, round_func=rounding)
    best = pyvrp.solve(
        data, lambda _: time.perf_counter() >= deadline, int(seed), collect_stats=False
    ).best
    # The reader names each type after its vehicles' places in the file, from 0.
    unused = [iter(kind.name.split(",")) for kind in data.vehicle_types()]
    for route in best.routes() if best.is_feasible() else ():
        nodes = [visit.idx + data.num_depots * visit.is_client() for visit in route]
        print(f"Route #{int(next(unused[route.vehicle_type()])) + 1}:", *nodes[1:-1])
