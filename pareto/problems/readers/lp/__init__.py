"""The LP format: from text to words, sections and tokens, and then to a `Draft`.

`source` cuts the text into `words`, which `lexicon` classifies by their spelling. `sections` finds
the headings, and `names` tells names from terms that touch. `parser` then reads each section's
`tokens`, helped by `bulk` and `nonlinear`. It may import `draft`, and what `problems` may.
"""
