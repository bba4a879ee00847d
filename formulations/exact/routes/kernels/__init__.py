"""The compiled part of the labelling.

A *state* is a set of customers still to serve, with its head, the one that is served first.
States grow backwards from the depot, so the load on each new leg is known. Sets are bit masks.

`backward` labels plain vehicles over the `states`, and `forward` the others, one set at a time.
Outside this folder they import only the arrays of `network`, and `pareto`.
"""
