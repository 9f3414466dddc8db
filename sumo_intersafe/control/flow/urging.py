"""Get a driver going who yields to the very vehicle that is held for it."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.motion import hold_point
from sumo_intersafe.control.records import NONE, Rules, Vehicle
from sumo_intersafe.control.world import World

_URGE_S: Final = 2.0
_URGE_BELOW_MPS: Final = 2.0
_URGE_QUEUE_AFTER_S: Final = 3.0
_PRESS_AFTER_S: Final = 20.0
"""By then, a driver may be waiting for a lane change that it can still make further on."""
_LONG_HOLD_S: Final = 100.0
_NO_GAP_S: Final = 240.0
"""A driver who has found no gap for this long is sent on, before SUMO would teleport it."""
_MAX_CHAIN: Final = 32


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
def urge(rules: Rules, vehicle: Vehicle) -> None:
    """Have a driver stop yielding for a moment, unless it is getting going by itself."""
    state, waiting = vehicle.state, vehicle.waiting
    if state.speed_low <= state.last_speed or rules.now < waiting.urged_until:
        waiting.urged_until = rules.now + _URGE_S


@kernel
def _held_for_cross_traffic(world: World, vehicle: Vehicle) -> bool:
    """Tell whether a vehicle is held for another that is not simply ahead of it.

    One from the same lane counts if the vehicle has passed it by sublanes, has waited very long
    for it, or crosses its way after a U-turn.
    """
    if not vehicle.waiting.held or vehicle.bounds.blocker == NONE:
        return False
    blocker = world.orders[vehicle.bounds.blocker]
    first, row = world.vehicles[blocker.first], vehicle.node.first_in
    its_depth = max(first.state.front_low - first.route.stop_line, 0.0)
    passed = vehicle.state.front_low - vehicle.route.stop_line > its_depth
    very_long = blocker.area != NONE and vehicle.waiting.held_for > _LONG_HOLD_S
    if not blocker.trails or passed or very_long:
        return True
    while row != NONE:
        order = world.orders[row]
        if order.live and not order.trails and order.first == blocker.first:
            limit = hold_point(world.pool, order, first.state.front_low)
            if limit < vehicle.state.front_high + 1.0:
                return True
        row = order.next_in
    return False


@kernel
def _urge_head(world: World, held: Vehicle) -> None:
    """Find the driver at the head of what a vehicle waits for. It may yield to that very one."""
    rules, vehicle = world.rules[0], world.vehicles[world.orders[held.bounds.blocker].first]
    for _ in range(_MAX_CHAIN):
        if vehicle.state.speed_low > _URGE_BELOW_MPS or _held_for_cross_traffic(world, vehicle):
            return
        leader = _close_leader(world, vehicle)
        if leader == NONE and vehicle.waiting.held and vehicle.bounds.blocker != NONE:
            leader = world.orders[vehicle.bounds.blocker].first
        if leader == NONE:
            urge(rules, vehicle)
            if held.waiting.held_for > _PRESS_AFTER_S and vehicle.route.swerve == 0:
                vehicle.waiting.pressed_until = vehicle.waiting.urged_until
            return
        if held.waiting.held_for < _URGE_QUEUE_AFTER_S:
            return
        vehicle = world.vehicles[leader]


@kernel
def end_mutual_waits(world: World) -> None:
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active and _held_for_cross_traffic(world, vehicle):
            _urge_head(world, vehicle)
        elif vehicle.state.active and vehicle.waiting.stood > _NO_GAP_S:
            urge(world.rules[0], vehicle)
