"""Dialogs about one test point."""
