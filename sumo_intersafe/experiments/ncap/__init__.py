"""Score a policy on junction cases that follow Euro NCAP's speeds."""
