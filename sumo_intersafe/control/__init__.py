"""The supervisor for road traffic: a snapshot in, a decision out. Start at `controller`."""
