"""The evidence annex, in either language."""
