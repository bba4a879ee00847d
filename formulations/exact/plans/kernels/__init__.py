"""The compiled part of combining routes."""
