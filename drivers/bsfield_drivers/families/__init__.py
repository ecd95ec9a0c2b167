"""One module for each maker, with only what sets its instruments apart."""
