"""Altair charts, and the files that they are saved to.

To add a chart, write a function that returns one, for `save` to write. It may import what
`presentation` may.
"""
