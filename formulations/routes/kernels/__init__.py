"""The compiled part of the labelling.

Routes grow backwards from the depot, so the load on each new leg is known. A *state* is a set of
customers together with its head, the one that is served first. Sets are bit masks.
"""
