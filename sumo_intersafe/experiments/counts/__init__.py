"""Read turning counts as engineers bring them. A number is used, noted or refused."""
