"""The rungs above labelling, for instances whose routes are too many to list.

`upper_rungs` is the way in. `climb` shares the cores among `proofs`, each of one half-plane. A
proof is a tree. A `route_node` raises its bound by column generation, until the sets of customers
that still fit the gap can be listed in a `catalogue`. A `set_node` narrows those down and combines
them into plans. It may import all of `exact` but `driver` and `rungs`.
"""
