"""Routing for `pareto evolve`: a giant tour, its optimal split, and local search."""
