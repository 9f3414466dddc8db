"""Near-miss measures and the run folder."""
