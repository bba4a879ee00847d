"""Proven routing fronts. `routes` lists the routes worth driving, and `plans` combines them.

It may import `network`, `evaluation` and `model`.
"""
