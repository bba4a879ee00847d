"""Proven routing fronts, and true bounds where a proof is out of reach.

`driver` is the way in, and `rungs` decides what runs. On the first rung, `labelling`, `routes`
lists all routes worth driving and `plans` combines them. Above it, `ladder` raises `bounds` by
`pricing` routes, until those two can take over. All work within a `budget`, and `outcome` reports
it. `model_sweep` hands a MILP to pareto's own methods instead.

It may import `readers`, `network`, `evaluation` and `model`, but not `compact`.
"""
