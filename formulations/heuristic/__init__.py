"""Routing for `pareto evolve`: a giant tour, its optimal split, and local search.

It shares the labelling kernels of `exact`, and may import everything below that.
"""
