"""Reference signals from a live analyser, in I/Q or in zero span."""
