"""The compiled repair and local search of integer variables."""
