"""Routing for `pareto evolve`: annealing, a giant tour with its split, and local search.

`evolvable` is the way in, `encoding` holds the operators, and `seeding` sets the annealing to work.
`router` and `annealer` call the kernels. It shares the labels' step with `exact`, and may import
everything below that.
"""
