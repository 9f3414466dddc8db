"""For how long a vehicle far from a junction need not be read."""

import math

from sumo_intersafe.control.model.drivers import CLAIM_M, CLAIM_S
from sumo_intersafe.control.model.messages import Limits

_SPEEDING = 1.15


def idle_seconds(
    limits: Limits, distance: float, speed: float, allowed: float, step: float, early: float
) -> float:
    """Return for how long a vehicle cannot lay claim to a place, nor come within `early` of it."""
    accel, decel, room = limits.accel, limits.decel, distance - CLAIM_M
    top = max(speed, min(allowed * _SPEEDING, limits.max_speed), 0.1)
    ahead = CLAIM_S + 2 * step
    at_top_speed = (room - max(top * top / (2 * decel) + top * ahead, early)) / top
    if early:
        return at_top_speed
    # At full throttle for t seconds, the claim lies at a t^2 + b t + c.
    a = accel * (1 + accel / decel) / 2
    b = speed * (1 + accel / decel) + accel * ahead
    c = speed * speed / (2 * decel) + speed * ahead - room
    at_full_throttle = (math.sqrt(b * b - 4 * a * c) - b) / (2 * a) if c < 0 < a else 0.0
    return max(at_top_speed, at_full_throttle)
