"""The figures that bsfield works from, as TOML and CSV files. This package has no code."""
