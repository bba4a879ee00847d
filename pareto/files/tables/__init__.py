"""Spreadsheets: reading them as people save them, and writing them.

It may import the rest of `files`, and `errors`.
"""
