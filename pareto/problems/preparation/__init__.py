"""Rewriting a model so that floating-point solvers can be trusted with it.

Every step keeps the columns in their places and the Pareto front as it is. It may import `model`
and `objective`, but not `readers`.
"""
