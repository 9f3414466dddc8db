"""Read turning counts as engineers bring them. A number is either used, named in a note, or refused."""
