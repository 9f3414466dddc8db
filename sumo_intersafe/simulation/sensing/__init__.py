"""From SUMO to a snapshot for the controller, and to frames for the recorder."""
