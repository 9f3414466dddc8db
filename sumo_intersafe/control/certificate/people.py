"""People as jobs that nobody can delay: no backup may move where one of them can already be."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.backups import set_backup
from sumo_intersafe.control.certificate.changes import (
    accept,
    try_reserve,
    undo_trial,
)
from sumo_intersafe.control.certificate.motion import advance, hardest_braking, stop_before
from sumo_intersafe.control.records import INF, PERSON, Vehicle
from sumo_intersafe.control.world import REACH_CELLS, World
from sumo_intersafe.geometry.passages import CELL_M

_BISECTIONS: Final = 9
_CRAWL_MPS: Final = 0.05
_SPARE_M: Final = 0.15
"""The cells shift from step to step. With this much to spare, a safe speed stays safe."""
_EASING_MPS: Final = 0.4
"""The speed at which to pass right beside someone who is taken to wait."""
_EARLY_M: Final = 0.3
"""They may set off a little before the body is right beside them."""


@kernel
def cell_at(vehicle: Vehicle, front: float) -> int:
    """Return the column of `World.reach` for a position."""
    return min(max(int((front - vehicle.state.front_low) / CELL_M), 0), REACH_CELLS - 1)


@kernel
def meets_someone(world: World, slot: int, next_speed: float, spare: float) -> bool:
    """Tell whether one step at a speed, then braking, moves a body where someone can be by then.

    The body counts as `spare` longer at both ends.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    state, decel, time = vehicle.state, vehicle.backup.decel, 0.0
    front, speed = state.front_high + spare, state.speed_high
    doubt = front - state.front_low + spare
    while next_speed > 0 or (rules.ballistic and speed > 0):
        move = advance(rules, speed, next_speed)
        for cell in range(cell_at(vehicle, front - doubt), cell_at(vehicle, front + move) + 1):
            left = (state.front_low + (cell + 1) * CELL_M + doubt - front) / move
            # SUMO moves people first, so where a step ends counts for one step more.
            if world.reach[slot, cell] < time + rules.step * (left if left < 1 else 2.0):
                return True
        front, speed, time = front + move, next_speed, time + rules.step
        next_speed = max(speed - decel * rules.step, 0.0)
    return False


@kernel
def _gets_by_on_reserve(world: World, slot: int) -> bool:
    """Let one who is likely to be through in time go on. A cap would stop it in someone's way."""
    vehicle = world.vehicles[slot]
    if vehicle.state.people_at < INF or not try_reserve(world, slot):
        return False
    if meets_someone(world, slot, vehicle.bounds.high, _SPARE_M):
        undo_trial(world)
        return False
    return accept(world)


@kernel
def keep_off_people(world: World, slot: int) -> None:
    """Cap a vehicle's next speed. If someone has turned up too near, draw on the reserve."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    bounds, backup = vehicle.bounds, vehicle.backup
    easing = max(stop_before(rules, vehicle, vehicle.state.ease_from - _EARLY_M), _EASING_MPS)
    if easing < bounds.high:
        bounds.high, bounds.reason = easing, PERSON
    if not meets_someone(world, slot, bounds.high, _SPARE_M) or _gets_by_on_reserve(world, slot):
        return
    set_backup(rules, vehicle, -INF, 0.0, backup.decel)
    if meets_someone(world, slot, backup.speed, 0.0):
        set_backup(rules, vehicle, -INF, 0.0, vehicle.spec.reserve_decel)
    low, high = min(backup.speed, bounds.high), bounds.high
    if meets_someone(world, slot, low, 0.0):
        bounds.unsafe, low = True, hardest_braking(rules, vehicle).speed
    for _ in range(0 if bounds.unsafe else _BISECTIONS):
        middle = (low + high) / 2
        if middle < _CRAWL_MPS or meets_someone(world, slot, middle, _SPARE_M):
            high = middle
        else:
            low = middle
    bounds.low, bounds.high, bounds.reason = min(bounds.low, low), low, PERSON
