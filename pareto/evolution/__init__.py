"""Heuristic fronts by pymoo's algorithms. Each kind of problem brings its own encoding.

It may import `solvers` and everything below it, but not `exact`.
"""
