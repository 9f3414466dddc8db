"""Drivers who err and react as people do, and the warnings and automatic braking of today's cars.

They see the true state of the traffic, and `control` never sees theirs.
"""
