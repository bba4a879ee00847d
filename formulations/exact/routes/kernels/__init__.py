"""The compiled part of the labelling.

A *state* is a set of customers still to serve, with its head, the one that is served first.
States grow backwards from the depot, so the load on each new leg is known. Sets are bit masks.
"""
