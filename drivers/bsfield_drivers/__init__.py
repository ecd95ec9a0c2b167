"""Spectrum analysers and field meters behind one interface."""
