"""Altair charts, and the files that they are saved to."""
