"""From a network file to movements and conflict areas."""
