"""The encoding of a linear model: its integer variables are the genes, and an LP does the rest.

It may import `encoding`, and what `evolution` may.
"""
