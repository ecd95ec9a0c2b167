"""RF field measurements at mobile base stations. The public API is `bsfield.api`."""
