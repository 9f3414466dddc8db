"""Have a vehicle that must wait for pedestrians do so at its stop line, and never on a crossing."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import ask_to_stop
from sumo_intersafe.control.model.motion import soonest_stop
from sumo_intersafe.control.model.pedestrian_rules import SHORT_STEP_S
from sumo_intersafe.control.model.records import (
    INF,
    NONE,
    PEDESTRIAN,
    STANDING_MPS,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import ROADS_EACH, World

_SHORT_M: Final = 0.3
_THERE_M: Final = 1.5
_SLOW_MPS: Final = 3.0
_STALLED_S: Final = 5.0
_NO_YIELD_S: Final = 2.0
_NEAR_M: Final = 15.0
_HEAD_M: Final = 3.0
_QUEUE_M: Final = 60.0
_TAIL_ROOM_M: Final = 5.0
"""So that nobody is stopped just past the junction before."""
_STOP_WITHIN_S: Final = 1.0


@kernel
def _wait_for_pedestrians(rules: Rules, vehicle: Vehicle) -> None:
    state, route, waiting = vehicle.state, vehicle.route, vehicle.waiting
    inside = route.admitted and route.stop_line < state.front_low < route.cleared
    stalled = state.front_low > route.last_wait and waiting.stood > _STALLED_S
    slow = route.no_waiting and state.speed_low < _SLOW_MPS and rules.step <= SHORT_STEP_S
    lingers = inside and (stalled or slow)
    can_be_through = state.to_pedestrians < _NEAR_M and state.pedestrians_at == INF
    hesitates = state.speed_low <= state.last_speed or rules.now < vehicle.request.no_yield_until
    if lingers and can_be_through and hesitates:
        vehicle.request.no_yield_until = rules.now + _NO_YIELD_S
    if state.pedestrians_at < INF:
        rest = soonest_stop(rules, vehicle)
        place = state.pedestrians_at if rest < state.pedestrians_at else state.way_at
        if rest < place < INF:
            # Unless it is held quite still, pedestrians and other drivers go on waiting for it.
            there = state.speed_low < STANDING_MPS and place - state.front_high < _THERE_M
            ask_to_stop(vehicle, state.front_high if there else place - _SHORT_M, PEDESTRIAN)


@kernel
def _holds_up_its_lane(vehicle: Vehicle) -> bool:
    """Tell a vehicle that stands for pedestrians at a line that has no light."""
    state, route = vehicle.state, vehicle.route
    at_the_line = 0 <= state.pedestrians_at - state.front_low < _HEAD_M
    stands = state.speed_low < STANDING_MPS and not vehicle.backup.clears
    return at_the_line and stands and route.signal_line > state.pedestrians_at


@kernel
def _stay_behind(vehicle: Vehicle, head: Vehicle) -> None:
    """A driver who creeps up to a queue claims the junction all the while.

    The very pedestrians whom the head waits for would wait for that claim, so it is stopped early.
    """
    state, spec = vehicle.state, vehicle.spec
    along = state.front_low - vehicle.route.lane_start
    behind = head.state.front_low - head.route.lane_start - along
    has_room = along > spec.length + _TAIL_ROOM_M
    if 0 < behind < _QUEUE_M and has_room and state.speed_low < spec.decel * _STOP_WITHIN_S:
        ask_to_stop(vehicle, state.front_high, PEDESTRIAN)


@kernel
def wait_at_lines(world: World) -> None:
    slots, heads, queues = world.rules[0].slots, world.last_on_lane, False
    for slot in range(slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active:
            _wait_for_pedestrians(world.rules[0], vehicle)
            if _holds_up_its_lane(vehicle):
                heads[world.roads[slot * ROADS_EACH].lane], queues = slot, True
    for slot in range(slots if queues else 0):
        head = heads[world.roads[slot * ROADS_EACH].lane]
        if head != NONE and world.vehicles[slot].state.active:
            _stay_behind(world.vehicles[slot], world.vehicles[head])
    for slot in range(slots if queues else 0):
        heads[world.roads[slot * ROADS_EACH].lane] = NONE
