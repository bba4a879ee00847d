"""The LP format: from text to words, sections and tokens, and then to a `Draft`.

It may import `draft`, and what `problems` may.
"""
