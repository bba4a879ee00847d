"""What comes out: the dataset, its file, and the geometry of points, lines and bounds.

It may import `problems`, `files` and `runtime`.
"""
