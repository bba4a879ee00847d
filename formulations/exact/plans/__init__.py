"""From routes to the front of whole plans. Nothing here depends on what drives a route.

`half_planes` is the search of the first rung: `set_prices` bounds it, and `merging` combines its
routes. `zones` holds what any rung has proven. It may import `bounds`, `routes`, `budget` and what
`exact` may.
"""
