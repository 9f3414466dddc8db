"""`attach`, scenarios, and launching SUMO."""
