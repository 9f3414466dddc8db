"""Get a driver going who yields to the very vehicle that is held for it."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import hold_point
from sumo_intersafe.control.model.records import AT_THE_END_M, NONE, Rules, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import accept, try_drop

_NO_YIELD_S: Final = 2.0
_NO_YIELD_BELOW_MPS: Final = 2.0
_FOLLOW_QUEUE_AFTER_S: Final = 3.0
_MOVE_UP_AFTER_S: Final = 20.0
"""By then, a driver may be waiting for a lane change that it can still make further on."""
_STALEMATE_S: Final = 60.0
_LONG_HOLD_S: Final = 100.0
NO_GAP_S: Final = 200.0
"""A driver who has found no gap for this long is sent on, before SUMO would teleport it."""
_NO_GAP_INSIDE_S: Final = 100.0
"""One who stands inside a junction may be holding up others who have waited longer."""
_MAX_CHAIN: Final = 32
_STALLED_S: Final = 5.0
_SHORT_OF_A_LIGHT_M: Final = 3.0


@kernel
def _close_leader(world: World, vehicle: Vehicle) -> int:
    row = vehicle.node.first_in
    while row != NONE:
        order = world.orders[row]
        if order.live and order.area == NONE:
            rear = hold_point(world.pool, order, world.vehicles[order.first].state.front_low)
            if rear - vehicle.state.front_high < vehicle.spec.min_gap + 2.0:
                return order.first
        row = order.next_in
    return NONE


@kernel
def stop_yielding(rules: Rules, vehicle: Vehicle) -> None:
    """Have a driver stop yielding for a moment, unless it is getting going by itself."""
    state, request = vehicle.state, vehicle.request
    if state.speed_low <= state.last_speed or rules.now < request.no_yield_until:
        request.no_yield_until = rules.now + _NO_YIELD_S


@kernel
def _move_up(rules: Rules, vehicle: Vehicle) -> None:
    """Have a driver move up as far as it safely can, whatever else it is waiting for."""
    stop_yielding(rules, vehicle)
    vehicle.request.steady_until = vehicle.request.no_yield_until


@kernel
def _held_for_cross_traffic(world: World, vehicle: Vehicle) -> bool:
    """Tell whether a vehicle is held for another that is not simply ahead of it.

    One from the same lane counts if the vehicle has passed it by sublanes, has waited very long
    for it, or crosses its way after a U-turn.
    """
    if not vehicle.waiting.held or vehicle.bounds.held_by == NONE:
        return False
    held_by = world.orders[vehicle.bounds.held_by]
    first, row = world.vehicles[held_by.first], vehicle.node.first_in
    its_depth = max(first.state.front_low - first.route.stop_line, 0.0)
    passed = vehicle.state.front_low - vehicle.route.stop_line > its_depth
    very_long = held_by.area != NONE and vehicle.waiting.held_for > _LONG_HOLD_S
    if not held_by.trails or passed or very_long:
        return True
    while row != NONE:
        order = world.orders[row]
        if order.live and not order.trails and order.first == held_by.first:
            limit = hold_point(world.pool, order, first.state.front_low)
            if limit < vehicle.state.front_high + 1.0:
                return True
        row = order.next_in
    return False


@kernel
def _release_head(world: World, held: Vehicle) -> None:
    """Find the driver at the head of what a vehicle waits for. It may yield to that very one."""
    rules, vehicle = world.rules[0], world.vehicles[world.orders[held.bounds.held_by].first]
    for _ in range(_MAX_CHAIN):
        if vehicle.state.speed_low > _NO_YIELD_BELOW_MPS or _held_for_cross_traffic(world, vehicle):
            return
        leader = _close_leader(world, vehicle)
        if leader == NONE and vehicle.waiting.held and vehicle.bounds.held_by != NONE:
            leader = world.orders[vehicle.bounds.held_by].first
        if leader == NONE:
            stop_yielding(rules, vehicle)
            if held.waiting.held_for > _MOVE_UP_AFTER_S:
                _move_up(rules, vehicle)
            return
        if held.waiting.held_for < _FOLLOW_QUEUE_AFTER_S:
            return
        vehicle = world.vehicles[leader]


@kernel
def _waits_for_itself(world: World, slot: int) -> bool:
    other = slot
    for _ in range(_MAX_CHAIN):
        vehicle = world.vehicles[other]
        held = vehicle.waiting.held and vehicle.bounds.held_by != NONE
        other = (
            world.orders[vehicle.bounds.held_by].first if held else _close_leader(world, vehicle)
        )
        if other == NONE or vehicle.waiting.stood < _STALLED_S:
            return False
        if other == slot:
            return True
    return False


@kernel
def _stops_short(world: World, vehicle: Vehicle) -> bool:
    """Tell one who has long waited for a lane change, with room to move up and make it later."""
    route, waiting = vehicle.route, vehicle.waiting
    if route.best_lane_offset == 0 or waiting.held or waiting.stood < _STALEMATE_S:
        return False
    last_place = min(route.signal_line - _SHORT_OF_A_LIGHT_M, route.dead_end - AT_THE_END_M)
    return vehicle.state.front_high < last_place and _close_leader(world, vehicle) == NONE


@kernel
def _finds_no_gap(vehicle: Vehicle) -> bool:
    inside = vehicle.route.stop_line < vehicle.state.front_low <= vehicle.route.cleared
    return vehicle.waiting.stood > (
        _NO_GAP_INSIDE_S if inside and vehicle.route.admitted else NO_GAP_S
    )


@kernel
def end_mutual_waits(world: World) -> None:
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if not vehicle.state.active:
            continue
        if vehicle.waiting.blocks_a_change:
            stop_yielding(world.rules[0], vehicle)
        if _held_for_cross_traffic(world, vehicle):
            _release_head(world, vehicle)
        elif _finds_no_gap(vehicle) or _stops_short(world, vehicle):
            _move_up(world.rules[0], vehicle)
        row = vehicle.bounds.held_by
        if row != NONE and world.orders[row].prospective:
            stood = min(
                vehicle.waiting.stood, world.vehicles[world.orders[row].first].waiting.stood
            )
            if (stood > _STALEMATE_S or _waits_for_itself(world, slot)) and try_drop(world, row):
                accept(world)
