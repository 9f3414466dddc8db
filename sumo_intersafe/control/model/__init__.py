"""Trusted: which vehicles are at which junction, and what each road user can do next."""
