"""Leave room for the lane changes that routes need.

Two who must change past each other do not stop side by side. A vehicle that has long been stranded
is let in by those behind it.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import ask_to_stop
from sumo_intersafe.control.advice.flow.wait_graph import WATCHDOG_S
from sumo_intersafe.control.model.motion import hold_point, soonest_stop
from sumo_intersafe.control.model.records import (
    AT_THE_END_M,
    MAKE_ROOM,
    NONE,
    STOP_LINE,
    Route,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import ROADS_EACH, World

_SPARE_M: Final = 1.0
_SHORT_M: Final = 0.3


@kernel
def _must_pass(rules: Rules, one: Route, other: Route) -> bool:
    """Tell whether two must change past each other. By sublanes, they can meet within one lane."""
    apart = other.last_lane - one.last_lane
    crosses = apart * (apart + other.best_lane_offset - one.best_lane_offset) < 0 or (
        rules.sublanes and apart == 0
    )
    return crosses and one.best_lane_offset * other.best_lane_offset < 0


@kernel
def _waiting_place(one: Vehicle, other: Vehicle) -> float:
    return one.route.dead_end - other.spec.length - one.spec.min_gap - _SPARE_M


@kernel
def _would_hold_up(world: World, slot: int, place: float, other: Vehicle) -> bool:
    """Tell whether an order would keep another from getting past one that waits at a place."""
    row = other.node.first_in
    while row != NONE:
        order = world.orders[row]
        binds = order.live and order.first == slot and not order.prospective
        if binds and hold_point(world.pool, order, place) < other.route.dead_end - _SPARE_M:
            return True
        row = order.next_in
    return False


@kernel
def _can_wait(world: World, slot: int, other: Vehicle) -> bool:
    one = world.vehicles[slot]
    place = _waiting_place(one, other)
    # The other may be held for this one by way of third ones.
    gave_up = min(one.waiting.stood, other.waiting.stood) > WATCHDOG_S
    # Too near for SUMO's own change, it still leaves the room for the other to be sent over.
    last_place = one.route.dead_end - other.spec.length - _SHORT_M
    in_time = max(soonest_stop(world.rules[0], one), one.backup.goal) < last_place
    helps = not (gave_up or _would_hold_up(world, slot, place, other))
    return one.spec.equipped and in_time and helps


@kernel
def _stagger(world: World, slot: int, other_slot: int) -> None:
    """Stop the one that is further back, or else the one that can stop."""
    one, other = world.vehicles[slot], world.vehicles[other_slot]
    one_can, other_can = _can_wait(world, slot, other), _can_wait(world, other_slot, one)
    left = one.route.dead_end - one.state.front_low
    further_back = left > other.route.dead_end - other.state.front_low
    if one_can and (further_back or not other_can):
        ask_to_stop(one, _waiting_place(one, other), STOP_LINE)
    elif other_can:
        ask_to_stop(other, _waiting_place(other, one), STOP_LINE)


@kernel
def _let_in(world: World, one: Vehicle) -> None:
    """Stop those on the lane that a vehicle needs before they draw level with it."""
    route = one.route
    lane = route.last_lane + (1 if route.best_lane_offset > 0 else -1)
    rear = one.state.front_low - route.lane_start - one.spec.length
    for slot in range(world.rules[0].slots):
        other = world.vehicles[slot]
        if not (other.state.active and world.roads[slot * ROADS_EACH].lane == lane):
            continue
        place = other.route.lane_start + rear - other.spec.min_gap
        if soonest_stop(world.rules[0], other) < place and other.waiting.stood < WATCHDOG_S:
            ask_to_stop(other, place - _SPARE_M, MAKE_ROOM)


@kernel
def leave_room_to_swap(world: World) -> None:
    rules, vehicles = world.rules[0], world.vehicles
    for slot in range(rules.slots):
        vehicle = vehicles[slot]
        route = vehicle.route
        if not vehicle.state.active or route.best_lane_offset == 0:
            continue
        at_the_end = vehicle.state.front_high > route.dead_end - AT_THE_END_M
        if route.lane_count == 1 and at_the_end and vehicle.waiting.stood > WATCHDOG_S / 2:
            _let_in(world, vehicle)
        number = world.last_on_lane[route.kerb_lane]
        while number != NONE:
            other = vehicles[number]
            if _must_pass(rules, route, other.route):
                _stagger(world, slot, number)
            number = other.next_on_lane
        vehicle.next_on_lane = world.last_on_lane[route.kerb_lane]
        world.last_on_lane[route.kerb_lane] = slot
    for slot in range(rules.slots):
        world.last_on_lane[vehicles[slot].route.kerb_lane] = NONE
