"""Get a driver going who yields to the very vehicle that is held for it."""

from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.certificate.motion import hold_point
from sumo_intersafe.control.world import NONE, World

_URGE_S: Final = 2.0
_URGE_BELOW_MPS: Final = 2.0
_URGE_QUEUE_AFTER_S: Final = 3.0
_LONG_HOLD_S: Final = 100.0
_MAX_CHAIN: Final = 32


@kernel
def _close_leader(world: World, car: Record) -> int:
    row = car.first_in
    while row != NONE:
        arc = world.arcs[row]
        if arc.live and arc.area == NONE:
            gap = hold_point(world.pool, arc, world.cars[arc.first].s_low) - car.s_high
            if gap < car.min_gap + 2.0:
                return int(arc.first)
        row = arc.next_in
    return NONE


@kernel
def urge(clock: Record, car: Record) -> None:
    """Have a driver stop yielding for a moment, unless it is getting going by itself."""
    if car.v_low <= car.last_speed or clock.now < car.urged_until:
        car.urged_until = clock.now + _URGE_S


@kernel
def _held_for_cross_traffic(world: World, car: Record) -> bool:
    """Tell whether a car is held for another that is not simply ahead of it.

    One from the same lane counts if the car has passed it by sublanes, has waited very long for it,
    or crosses its way after a U-turn.
    """
    if not car.bound or car.blocker == NONE:
        return False
    blocker = world.arcs[car.blocker]
    first, row = world.cars[blocker.first], car.first_in
    passed = car.s_low - car.way_in > max(first.s_low - first.way_in, 0.0)
    if not blocker.trails or passed or (blocker.area != NONE and car.waited > _LONG_HOLD_S):
        return True
    while row != NONE:
        arc = world.arcs[row]
        crosses = arc.live and not arc.trails and arc.first == blocker.first
        if crosses and hold_point(world.pool, arc, first.s_low) < car.s_high + 1.0:
            return True
        row = arc.next_in
    return False


@kernel
def urge_head(world: World, held: Record) -> None:
    """Find the driver at the head of what a car waits for. It may be yielding to that very car."""
    if not _held_for_cross_traffic(world, held):
        return
    car = world.cars[world.arcs[held.blocker].first]
    for _ in range(_MAX_CHAIN):
        if car.v_low > _URGE_BELOW_MPS:
            return
        if _held_for_cross_traffic(world, car):
            return
        leader = _close_leader(world, car)
        if leader == NONE and car.bound and car.blocker != NONE:
            leader = world.arcs[car.blocker].first
        if leader == NONE:
            urge(world.clock[0], car)
            return
        if held.waited < _URGE_QUEUE_AFTER_S:
            return
        car = world.cars[leader]
