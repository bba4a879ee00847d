"""Routing for `pareto evolve`: a giant tour, its optimal split, and local search.

`evolvable` is the way in, `encoding` holds the operators, and `router` calls the kernels. It shares
the labelling kernels of `exact`, and may import everything below that.
"""
