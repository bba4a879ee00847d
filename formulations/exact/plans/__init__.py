"""From routes to the front of whole plans. Nothing here depends on what drives a route.

`half_planes` is the search. It may import `routes`, `budget` and what `exact` may.
"""
