"""An instance as arrays, one set for each kind of vehicle, and why it may have no plan.

It may import `evaluation` and `model`, but not `readers`.
"""
