"""The commands on power density."""
