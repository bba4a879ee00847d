"""Finding the routes that cost less than their price, among too many to list.

A `relaxation` keeps those of a vehicle's rules that a label can follow in both directions. A
`pricer` searches it under given `prices`. It may import `routes`, `budget` and what `exact` may.
"""
