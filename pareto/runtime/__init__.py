"""What a run needs of the machine: the clock, threads, Dask, numba's cache and Gurobi's licence.

It imports only `errors` and `arrays`.
"""
