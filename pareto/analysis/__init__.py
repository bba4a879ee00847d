"""What is worked out from finished fronts: indicators, comparisons, prices and picking.

It may import `exact`, `evolution` and everything below them.
"""
