"""Sites, kits and other descriptions, from TOML files and from typed fields."""
