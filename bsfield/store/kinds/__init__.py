"""The kinds of record. Their names and their types' fields are the file format."""
