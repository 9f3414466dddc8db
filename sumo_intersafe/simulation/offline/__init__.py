"""Make a run folder from floating car data, with no simulation."""
