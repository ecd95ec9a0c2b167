"""One module for each maker. A driver says only how its family differs."""
