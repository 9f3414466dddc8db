"""Proposals for orders and backups: quick repairs, and the scheduling problem for OR-Tools."""
