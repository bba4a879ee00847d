"""The cheap part of an integer solve, done before HiGHS gets it: starts, bounds and fixings.

`assistant` runs the searches in turn, and `lagrangian` is the tree that a sweep's solves share.
They may import the solvers and their relaxation, but not `checked`.
"""
