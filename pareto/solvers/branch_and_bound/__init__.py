"""A compiled branch and bound for pure integer models.

A general solver spends most of a small subproblem on presolve, cuts and heuristics. This tree does
none of that, and searches neighbouring zones together. `driver` opens the searches for a whole
front, and `attempt` answers a single query. It may import `base`, and what `solvers` may.
"""
