"""Studies: one input, solved for every combination of some settings.

It may import `api` and everything below it.
"""
