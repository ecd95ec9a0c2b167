"""LTE and NR reference signals, in I/Q samples and in zero-span traces: pure signal processing."""
