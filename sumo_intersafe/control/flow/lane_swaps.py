"""Keep two who must change lane past each other from stopping side by side, both stranded."""

from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.world import NONE, World

_SPARE_M: Final = 1.0
_GIVE_UP_S: Final = 90.0


@kernel
def _waiting_place(car: Record, other: Record) -> float:
    return float(car.dead_end - other.length - car.min_gap - _SPARE_M)


@kernel
def _can_wait(clock: Record, car: Record, other: Record) -> bool:
    rest = max(car.s_low + braking_distance(clock, car.v_low, car.decel), car.goal)
    gave_up = min(car.stood, other.stood) > _GIVE_UP_S  # the other may be held for this very car
    return bool(car.equipped and not gave_up and rest < _waiting_place(car, other) + _SPARE_M)


@kernel
def leave_room_to_swap(world: World) -> None:
    """Put a `wall` before the one that is further back, or else before the one that can stop."""
    clock, cars = world.clock[0], world.cars
    for index in range(clock.car_count):
        car = cars[index]
        if not car.active or car.swerve == 0:
            continue
        number = world.last_on_lane[car.kerb_lane]
        while number != NONE:
            other = cars[number]
            number = other.next_on_lane
            apart = other.last_lane - car.last_lane
            if car.swerve * other.swerve > 0 or apart * (apart + other.swerve - car.swerve) >= 0:
                continue
            further_back = car.dead_end - car.s_low > other.dead_end - other.s_low
            if _can_wait(clock, car, other) and (further_back or not _can_wait(clock, other, car)):
                car.wall = min(car.wall, _waiting_place(car, other))
            elif _can_wait(clock, other, car):
                other.wall = min(other.wall, _waiting_place(other, car))
        car.next_on_lane = world.last_on_lane[car.kerb_lane]
        world.last_on_lane[car.kerb_lane] = index
    for index in range(clock.car_count):
        world.last_on_lane[cars[index].kerb_lane] = NONE
