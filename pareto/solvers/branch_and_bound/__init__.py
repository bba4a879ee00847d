"""A compiled branch and bound for pure integer models.

A general solver spends most of a small subproblem on presolve, cuts and heuristics. This tree does
none of that, and searches neighbouring zones together. It may import `base`, and what `solvers`
may.
"""
