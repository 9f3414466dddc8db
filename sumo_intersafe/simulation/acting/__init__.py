"""From a decision to TraCI commands, and what they changed."""
