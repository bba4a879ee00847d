"""Proven routing fronts. `routes` lists the routes worth driving, and `plans` combines them.

`driver` is the way in. `labelling` runs the two within a `budget`. `model_sweep` hands a MILP to
pareto's own methods instead. It may import `readers`, `network`, `evaluation` and `model`, but not
`compact`.
"""
