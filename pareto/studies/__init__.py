"""Studies: one input, solved for every combination of some settings."""
