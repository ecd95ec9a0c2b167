"""The official forms. They exist in Chinese alone, so their wording is not in the catalogue."""
