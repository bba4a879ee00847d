"""The plain evaluator, which drives a plan leg by leg and names each rule that it breaks.

Every reported plan passes its `confirmation`, and is stored as `decisions`. It shares no code with
the kernels that it checks, and of `formulations` may import only `model`.
"""
