"""Keep two who must change lane past each other from stopping side by side, both stranded."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.records import NONE, Rules, Vehicle
from sumo_intersafe.control.world import World

_SPARE_M: Final = 1.0
_GIVE_UP_S: Final = 90.0


@kernel
def _waiting_place(one: Vehicle, other: Vehicle) -> float:
    return one.route.dead_end - other.spec.length - one.spec.min_gap - _SPARE_M


@kernel
def _can_wait(rules: Rules, one: Vehicle, other: Vehicle) -> bool:
    rest = one.state.front_low + braking_distance(rules, one.state.speed_low, one.spec.decel)
    gave_up = (
        min(one.waiting.stood, other.waiting.stood) > _GIVE_UP_S
    )  # it may be held for this one
    in_time = max(rest, one.backup.goal) < _waiting_place(one, other) + _SPARE_M
    return one.spec.equipped and in_time and not gave_up


@kernel
def _stagger(rules: Rules, one: Vehicle, other: Vehicle) -> None:
    """Stop the one that is further back, or else the one that can stop."""
    left = one.route.dead_end - one.state.front_low
    further_back = left > other.route.dead_end - other.state.front_low
    if _can_wait(rules, one, other) and (further_back or not _can_wait(rules, other, one)):
        one.waiting.stop_at = min(one.waiting.stop_at, _waiting_place(one, other))
    elif _can_wait(rules, other, one):
        other.waiting.stop_at = min(other.waiting.stop_at, _waiting_place(other, one))


@kernel
def leave_room_to_swap(world: World) -> None:
    rules, vehicles = world.rules[0], world.vehicles
    for slot in range(rules.slots):
        vehicle = vehicles[slot]
        route = vehicle.route
        if not vehicle.state.active or route.swerve == 0:
            continue
        number = world.last_on_lane[route.kerb_lane]
        while number != NONE:
            other = vehicles[number]
            apart, swerve = other.route.last_lane - route.last_lane, other.route.swerve
            if route.swerve * swerve <= 0 and apart * (apart + swerve - route.swerve) < 0:
                _stagger(rules, vehicle, other)
            number = other.next_on_lane
        vehicle.next_on_lane = world.last_on_lane[route.kerb_lane]
        world.last_on_lane[route.kerb_lane] = slot
    for slot in range(rules.slots):
        world.last_on_lane[vehicles[slot].route.kerb_lane] = NONE
