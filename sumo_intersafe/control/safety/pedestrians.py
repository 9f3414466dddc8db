"""Pedestrians as jobs that nobody can delay: no backup may move where one of them can already be.

A backup either brakes short of such places, or clears them before anyone can get there.

A vehicle can still end up beside a pedestrian who waits for it to go. It then gets past at a crawl,
and may touch them. That is logged as a collision, but is too slow to count as a strike.
"""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    braking_distance,
    hardest_braking,
    set_backup,
    stop_before,
)
from sumo_intersafe.control.model.records import CLEARING, INF, PEDESTRIAN, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import accept, try_reserve, undo_trial
from sumo_intersafe.control.safety.strikes import (
    SPARE_M,
    brakes_too_late,
    first_meeting,
    gets_clear,
)

_BISECTIONS: Final = 9
_CRAWL_MPS: Final = 0.05
PASSING_MPS: Final = 0.4
"""The speed at which to pass right beside a pedestrian who is taken to wait."""
_EARLY_M: Final = 0.3
"""They may set off a little before the body is right beside them."""


@kernel
def _gets_by_on_reserve(world: World, slot: int) -> bool:
    """Let a vehicle go on that is likely to be through in time. A cap would stop it midway."""
    vehicle = world.vehicles[slot]
    if vehicle.state.pedestrians_at < INF or not try_reserve(world, slot):
        return False
    if brakes_too_late(world, slot, vehicle.bounds.high, SPARE_M):
        undo_trial(world)
        return False
    return accept(world)


@kernel
def _end_permit_short(world: World, slot: int) -> None:
    """Earlier permits are safe until they run out, unless a pedestrian has turned up too near."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    state, spec, authority, bounds = vehicle.state, vehicle.spec, vehicle.authority, vehicle.bounds
    free, delay = rules.horizon * rules.step, rules.latency * rules.step
    fastest = math.sqrt(2 * spec.decel * (authority.most - state.front_low))
    moves_for = free + min(state.speed_high + spec.accel * free, fastest) / spec.decel
    end = first_meeting(world, slot, authority.most, moves_for) - SPARE_M
    if not crawls(vehicle):
        end = min(end, state.crawl_from - _EARLY_M)
    if end < authority.most:
        bounds.high, bounds.reason = min(bounds.high, stop_before(rules, vehicle, end)), PEDESTRIAN
        authority.short_of = min(authority.short_of, end)
    rest = state.front_high + braking_distance(rules, state.speed_high, spec.decel)
    rest = min(rest + state.speed_high * delay, authority.least)
    late = first_meeting(world, slot, rest, delay + state.speed_high / spec.decel) < INF
    if late and authority.heard and state.speed_high > 0:
        bounds.high, bounds.reason = min(bounds.high, vehicle.backup.speed), PEDESTRIAN
        bounds.unsafe = True


@kernel
def crawls(vehicle: Vehicle) -> bool:
    """Tell whether a vehicle has come up to a pedestrian who waits, and may pass at a crawl."""
    state = vehicle.state
    return (
        state.speed_low <= PASSING_MPS + 1e-3 and state.crawl_from - state.front_high < 3 * _EARLY_M
    )


@kernel
def keep_off_pedestrians(world: World, slot: int) -> None:
    """Hold a vehicle to a backup that clears pedestrians, or else cap its next speed.

    If a pedestrian has turned up too near, draw on the reserve.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    bounds, backup = vehicle.bounds, vehicle.backup
    if rules.horizon:
        _end_permit_short(world, slot)
        return
    if gets_clear(world, slot):
        bounds.low, bounds.high, bounds.reason = backup.speed, backup.speed, CLEARING
        return
    if backup.clears:
        set_backup(rules, vehicle, -INF, 0.0, backup.brake_min)
    passing = max(stop_before(rules, vehicle, vehicle.state.crawl_from - _EARLY_M), PASSING_MPS)
    if passing < bounds.high:
        bounds.high, bounds.reason = passing, PEDESTRIAN
    if not brakes_too_late(world, slot, bounds.high, SPARE_M) or _gets_by_on_reserve(world, slot):
        return
    set_backup(rules, vehicle, -INF, 0.0, backup.brake_min)
    if brakes_too_late(world, slot, backup.speed, 0.0):
        set_backup(rules, vehicle, -INF, 0.0, vehicle.spec.reserve_decel)
    low, high = min(backup.speed, bounds.high), bounds.high
    if brakes_too_late(world, slot, low, 0.0):
        bounds.unsafe, low = True, hardest_braking(rules, vehicle).speed
    for _ in range(0 if bounds.unsafe else _BISECTIONS):
        middle = (low + high) / 2
        if middle < _CRAWL_MPS or brakes_too_late(world, slot, middle, SPARE_M):
            high = middle
        else:
            low = middle
    bounds.low, bounds.high, bounds.reason = min(bounds.low, low), low, PEDESTRIAN
