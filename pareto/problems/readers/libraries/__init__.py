"""The models of other libraries, with one adapter each for Pyomo, PuLP and linopy.

`known.py` imports an adapter only when a model of its library arrives. To add a library, write an
`Adapter`, and list it there. gurobipy models need not be linear, and have a reader of their own.
"""
