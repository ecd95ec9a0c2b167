"""The commands on checklists and lots."""
