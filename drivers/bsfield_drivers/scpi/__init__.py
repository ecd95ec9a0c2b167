"""What all SCPI analysers share. A family in `families/` says only how it differs."""
