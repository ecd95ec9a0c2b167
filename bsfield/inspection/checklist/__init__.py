"""A station's 附表三: what is entered on it, and its verdict."""
