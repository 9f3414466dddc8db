"""Slow a vehicle early, so that it reaches the stop line at its turn and at speed."""

import math
from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.world import INF

BRISK: Final = 0.8
"""The share of its acceleration that a vehicle is planned with; the rest is to catch up."""


@kernel
def pace(clock: Record, car: Record) -> float:
    """Return the speed to hold until it is time to speed up, or infinity."""
    distance, left = car.turn_line - car.s_high, car.turn - clock.now
    if car.turn == INF or distance <= 0 or left <= clock.step:
        return INF
    accel, speed, final = BRISK * car.accel, car.v_high, car.turn_speed
    if distance >= final * left:  # it has time to brake for the bend at the end
        spare = distance - max(speed - final, 0.0) ** 2 / (2 * car.decel)
        return float(max(spare / left, final))
    # Holding u, then speeding up, covers u * left + (final - u) ** 2 / (2 * accel).
    root = (accel * left) ** 2 - 2 * accel * (final * left - distance)
    held = final - accel * left + math.sqrt(root) if root >= 0 else -INF
    if held > 0:
        return float(held)
    # It is too near to regain that speed, so it speeds up all the way, and no sooner than it must.
    return float(max(distance / left - accel * left / 2, 0.0))
