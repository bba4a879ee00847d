"""Showing a front: tables for the terminal, charts, and exports for other programs.

It may import `analysis`, `fronts`, `problems`, `files` and `runtime`.
"""
