"""pandas summaries, plots and the report."""
