"""RF mathematics, with no input or output: levels, spectra, bands, geometry and uncertainty."""
