"""The MPS format, and MOP, which is MPS with several objectives."""
