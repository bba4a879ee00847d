"""Lower bounds on a weighted sum over all plans, by column generation with cuts.

The `master` program chooses among known routes under its `rows`, to which `separation` adds cuts.
`generation` runs it against the pricers. It may import `pricing`, `budget` and what `exact` may.
"""
