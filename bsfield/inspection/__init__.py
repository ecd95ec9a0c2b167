"""Each use case once, and all that follows from a job. The three faces call these."""
