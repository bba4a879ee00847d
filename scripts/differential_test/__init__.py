"""Sweeps of seeded random models, judged by an oracle that shares no code with the product."""
