"""Parts that several screens share, one in a file."""
