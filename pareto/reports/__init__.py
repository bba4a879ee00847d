"""Reports: single HTML files for readers who know their trade, and nothing of optimisation.

A report may solve its input first, so it may import everything but `cli`.
"""
