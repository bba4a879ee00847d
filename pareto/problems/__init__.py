"""What goes in: a model as arrays, its readers, and its preparation for the solvers.

It may import `files` and `runtime`.
"""
