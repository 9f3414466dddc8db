"""How a vehicle can lose some time before a stop line with the least change to its speed.

It brakes to a speed, holds that, and speeds up again so that it crosses as fast as it would have.
"""

import math
from typing import Final

from sumo_intersafe.policies.interface import Vehicle

BRISK: Final = 0.8
"""The share of its acceleration that a vehicle is planned with; the rest is to catch up."""
_BISECTIONS = 12


def time_to_line(one: Vehicle, held: float, braking: float) -> float:
    """Return the seconds to the line if it holds a speed on the way."""
    accel = max(BRISK * one.max_acceleration, 0.1)
    speed, left, seconds = one.speed, one.distance, 0.0
    rate = accel if held > speed else -braking
    if (first := (held**2 - speed**2) / (2 * rate)) >= left:
        return (math.sqrt(max(speed**2 + 2 * rate * left, 0.0)) - speed) / rate
    seconds, left = (held - speed) / rate, left - first
    rate = accel if one.crossing_speed > held else -braking
    last = min((one.crossing_speed**2 - held**2) / (2 * rate), left)
    seconds += (math.sqrt(max(held**2 + 2 * rate * last, 0.0)) - held) / rate
    return seconds + ((left - last) / held if held > 0 else math.inf)


def speed_to_hold(one: Vehicle, seconds: float, braking: float) -> float:
    """Return the highest speed that gets it to the line no sooner than that."""
    low, high = 0.0, max(one.top_speed, one.speed)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if time_to_line(one, middle, braking) >= seconds else (low, middle)
        )
    return low
