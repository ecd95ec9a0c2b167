"""LTE and NR carriers as resource grids, for zero span, I/Q capture and idle cells."""
