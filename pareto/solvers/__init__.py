"""Solvers answer one question: minimise w.f subject to f <= u.

Gurobi, HiGHS, the built-in branch and bound and a cluster all answer it, and `checked` verifies
what they say. It may import `fronts`, `problems`, `files` and `runtime`.
"""
