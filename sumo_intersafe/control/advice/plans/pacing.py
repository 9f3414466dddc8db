"""Slow a vehicle early, so that it reaches the stop line at its reservation and at speed."""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import ask_to_slow
from sumo_intersafe.control.model.records import INF, NONE, RESERVATION, Rules, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.policies.approach import BRISK

_EXPIRED_M: Final = 25.0
_UNPLANNED_S: Final = 1.5
"""A junction that follows so soon upon another is reached before it is in any plan."""


@kernel
def _pace(rules: Rules, vehicle: Vehicle) -> float:
    reservation, speed = vehicle.reservation, vehicle.state.speed_high
    distance, left = reservation.line - vehicle.state.front_high, reservation.time - rules.now
    if reservation.time == INF or distance <= 0 or left <= rules.step:
        return INF
    accel, final = BRISK * vehicle.spec.sure_accel, reservation.speed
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
def _is_under_way(rules: Rules, vehicle: Vehicle) -> bool:
    reservation, route, state = vehicle.reservation, vehicle.route, vehicle.state
    unplanned, moves = state.front_low + state.speed_low * _UNPLANNED_S, state.speed_low > 1
    if state.front_low >= route.cleared:
        return rules.paced and moves and route.next_visit < min(unplanned, route.signal_line - 1)
    same = route.stop_line < reservation.line + 1
    return reservation.planned or (
        reservation.under_way and moves and (same or route.stop_line < unplanned)
    )


@kernel
def set_pace(rules: Rules, vehicle: Vehicle) -> None:
    """Set the speed to hold until it is time to speed up."""
    reservation, state = vehicle.reservation, vehicle.state
    if not rules.paced and state.front_low > reservation.line + _EXPIRED_M:
        reservation.time = INF
    reservation.planned = rules.paced and reservation.time < INF
    reservation.under_way = vehicle.route.admitted and _is_under_way(rules, vehicle)
    reservation.pace = _pace(rules, vehicle) if reservation.planned else INF


@kernel
def keep_pace(world: World) -> None:
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        pace = max(vehicle.reservation.pace, vehicle.backup.speed)
        if (
            vehicle.state.active
            and vehicle.bounds.pushed_for == NONE
            and pace < vehicle.bounds.high
        ):
            ask_to_slow(world.rules[0], vehicle, pace, RESERVATION, NONE)
