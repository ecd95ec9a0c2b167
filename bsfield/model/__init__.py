"""Descriptions of sites and kits, and the records of an inspection."""
