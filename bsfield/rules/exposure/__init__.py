"""Power density (§5.2.2)."""
