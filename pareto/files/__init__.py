"""Text, tables and safe writing, with no knowledge of what the files mean.

It imports only `errors` and `arrays`.
"""
