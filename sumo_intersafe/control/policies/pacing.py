"""Slow a vehicle early, so that it reaches the stop line at its turn and at speed."""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.records import INF, Rules, Vehicle

BRISK: Final = 0.8
"""The share of its acceleration that a vehicle is planned with; the rest is to catch up."""


@kernel
def _pace(rules: Rules, vehicle: Vehicle) -> float:
    turn, speed = vehicle.turn, vehicle.state.speed_high
    distance, left = turn.line - vehicle.state.front_high, turn.time - rules.now
    if turn.time == INF or distance <= 0 or left <= rules.step:
        return INF
    accel, final = BRISK * vehicle.spec.accel, turn.speed
    if distance >= final * left:  # it has time to brake for the bend at the end
        spare = distance - max(speed - final, 0.0) ** 2 / (2 * vehicle.spec.decel)
        return max(spare / left, final)
    # Holding u, then speeding up, covers u * left + (final - u) ** 2 / (2 * accel).
    root = (accel * left) ** 2 - 2 * accel * (final * left - distance)
    held = final - accel * left + math.sqrt(root) if root >= 0 else -INF
    if held > 0:
        return held
    # It is too near to regain that speed, so it speeds up all the way, and no sooner than it must.
    return max(distance / left - accel * left / 2, 0.0)


@kernel
def set_pace(rules: Rules, vehicle: Vehicle) -> None:
    """Set the speed to hold until it is time to speed up."""
    if vehicle.state.fresh:
        vehicle.turn.time = INF
    vehicle.turn.pace, vehicle.turn.planned = _pace(rules, vehicle), vehicle.turn.time < INF
