"""Simulated analysers on real sockets, and the rooftop that they stand on."""
