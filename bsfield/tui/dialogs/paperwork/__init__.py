"""Dialogs for the checklist, the lot and the report."""
