"""The compiled part of the branch and bound.

It imports only `runtime` and `arrays`.
"""
