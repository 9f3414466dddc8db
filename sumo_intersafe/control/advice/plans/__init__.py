"""Proposals of the policies `coordinated` and `fcfs`."""
