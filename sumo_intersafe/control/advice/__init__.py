"""Untrusted: what to do among the things that are safe. All of it is only proposed."""
