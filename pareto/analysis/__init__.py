"""What is worked out from finished fronts: indicators, comparisons, prices and picking.

It may import `fronts`, `problems`, `files` and `runtime`.
"""
