"""Figures and verdicts as text, for screens, commands and paper alike."""
