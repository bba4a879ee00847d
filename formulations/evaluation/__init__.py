"""The plain evaluator, which drives a plan leg by leg and names each rule that it breaks.

It shares no code with the kernels that it checks, and may import only `model`.
"""
