"""Plans, sweeps and their executors."""
