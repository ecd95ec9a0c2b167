"""EIRP and unwanted emissions (§5.2.1, §5.2.3, §5.2.4)."""
