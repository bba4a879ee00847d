"""The models that the benchmarks solve: public ones, and seeded ones of realistic structure."""
