"""The compiled repair and local search of integer variables.

It imports only `runtime` and `arrays`.
"""
