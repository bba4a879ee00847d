"""The LP format: from text to words, sections and tokens, and then to a `Draft`."""
