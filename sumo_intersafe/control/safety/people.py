"""People as jobs that nobody can delay: no backup may move where one of them can already be.

A backup either brakes short of such places, or clears them before anyone can get there.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    Input,
    advance,
    backup_speed,
    hardest_braking,
    set_backup,
    stop_before,
    then_backup,
)
from sumo_intersafe.control.model.reach import cell_at
from sumo_intersafe.control.model.records import CLEARING, INF, PERSON
from sumo_intersafe.control.model.world import BRAKING, ENDING, PASSING, World
from sumo_intersafe.control.safety.changes import accept, try_reserve, undo_trial
from sumo_intersafe.geometry.passages import CELL_M

_BISECTIONS: Final = 9
_CRAWL_MPS: Final = 0.05
SPARE_M: Final = 0.15
"""The cells shift from step to step. With this much to spare, a safe speed stays safe."""
_EASING_MPS: Final = 0.4
"""The speed at which to pass right beside someone who is taken to wait."""
_EARLY_M: Final = 0.3
"""They may set off a little before the body is right beside them."""


@kernel
def meets_someone(world: World, slot: int, way: Input, spare: float) -> bool:
    """Tell whether an input moves a body where someone can be by then.

    The body counts as `spare` longer at both ends. An input that drives on is followed exactly.
    Before braking, the first speed is only a cap, so that step may end sooner.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    state, exact = vehicle.state, way.goal > -INF
    ending = world.reach[slot, ENDING if exact else BRAKING]
    passing = world.reach[slot, PASSING if exact else BRAKING]
    front, speed, next_speed, time = state.front_high + spare, state.speed_high, way.speed, 0.0
    doubt = front - state.front_low + spare
    least = advance(rules, speed, way.speed if exact else min(way.speed, vehicle.backup.speed))
    while next_speed > 0 or (rules.ballistic and speed > 0):
        move = advance(rules, speed, next_speed)
        for cell in range(cell_at(vehicle, front - doubt), cell_at(vehicle, front + move) + 1):
            to_leave = state.front_low + (cell + 1) * CELL_M + doubt - front
            if to_leave < (move if time else least):
                late = passing[cell] < time + rules.step * to_leave / move
            else:  # SUMO moves people first, so where a step ends counts for one step more
                late = ending[cell] < time + 2 * rules.step
            if late:
                return True
        front, speed, time = front + move, next_speed, time + rules.step
        next_speed = backup_speed(rules, vehicle, front - spare, speed, way)
    return False


@kernel
def brakes_too_late(world: World, slot: int, speed: float, spare: float) -> bool:
    """Tell whether one step at a speed, then braking, meets someone."""
    way = Input(speed, -INF, 0.0, world.vehicles[slot].backup.decel)
    return meets_someone(world, slot, way, spare)


@kernel
def gets_clear(world: World, slot: int) -> bool:
    """Tell whether a backup that clears people still does."""
    vehicle = world.vehicles[slot]
    way = then_backup(vehicle, vehicle.backup.speed)
    return vehicle.backup.clears and not meets_someone(world, slot, way, 0.0)


@kernel
def _gets_by_on_reserve(world: World, slot: int) -> bool:
    """Let one who is likely to be through in time go on. A cap would stop it in someone's way."""
    vehicle = world.vehicles[slot]
    if vehicle.state.people_at < INF or not try_reserve(world, slot):
        return False
    if brakes_too_late(world, slot, vehicle.bounds.high, SPARE_M):
        undo_trial(world)
        return False
    return accept(world)


@kernel
def keep_off_people(world: World, slot: int) -> None:
    """Hold a vehicle to a backup that clears people, or else cap its next speed.

    If someone has turned up too near, draw on the reserve.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    bounds, backup = vehicle.bounds, vehicle.backup
    if gets_clear(world, slot):
        bounds.low, bounds.high, bounds.reason = backup.speed, backup.speed, CLEARING
        return
    if backup.clears:
        set_backup(rules, vehicle, -INF, 0.0, backup.decel)
    easing = max(stop_before(rules, vehicle, vehicle.state.ease_from - _EARLY_M), _EASING_MPS)
    if easing < bounds.high:
        bounds.high, bounds.reason = easing, PERSON
    if not brakes_too_late(world, slot, bounds.high, SPARE_M) or _gets_by_on_reserve(world, slot):
        return
    set_backup(rules, vehicle, -INF, 0.0, backup.decel)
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
    bounds.low, bounds.high, bounds.reason = min(bounds.low, low), low, PERSON
