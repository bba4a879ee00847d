"""The compiled part of the heuristic.

All of it works on *sequences*: the customers of one route in order. The speeds, fuels, stations,
breaks and reloads of a sequence are never searched for; labelling finds the best for the weights
at hand. `annealing` changes a `sketch` of a plan, and `descent` tries all `moves` on one.

They may import the labelling kernels of `exact` and the arrays of `network`.
"""
