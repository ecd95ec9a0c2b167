"""Pure arithmetic: units, field conversion, traces, channel power and channel numbers."""
