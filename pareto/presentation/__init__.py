"""Showing a front: tables for the terminal, charts, and exports for other programs.

It may import `analysis` and everything below it.
"""
