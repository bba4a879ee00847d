"""The compiled part of combining routes.

It imports nothing of `plans`.
"""
