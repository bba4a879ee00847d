"""Reports: single HTML files for readers who know their trade, and nothing of optimisation."""
