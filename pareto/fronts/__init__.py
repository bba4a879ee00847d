"""What comes out: the dataset, its file, and the geometry of points, lines and bounds.

A front is built as a `PlainDataset`, and handed to users as an xarray one. It may import
`problems`, `files` and `runtime`.
"""
