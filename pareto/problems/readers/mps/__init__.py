"""The MPS format, and MOP, which is MPS with several objectives.

It may import `draft` and `lp`, and what `problems` may.
"""
