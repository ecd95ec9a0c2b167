"""Forms, sketches and plots out."""
