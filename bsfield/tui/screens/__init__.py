"""The steps of an inspection, one in a file."""
