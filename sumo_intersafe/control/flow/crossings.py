"""Have a vehicle that would be stopped for people wait before their crossing, not on it."""

import math
from typing import Final

from sumo_intersafe.compiled import entry, kernel
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.records import INF, PERSON
from sumo_intersafe.control.world import REACH_CELLS, ROADS_EACH, World
from sumo_intersafe.geometry.passages import CELL_M

_BRISK: Final = 0.8
_SHORT_M: Final = 0.3


@kernel
def _in_the_way(world: World, slot: int, rest: float) -> float:
    """Return the start of the first ground, past `rest`, that someone can reach too soon.

    Someone does if the vehicle, speeding up briskly, could not still stop there in time.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    spec, state, start = vehicle.spec, vehicle.state, -INF
    speed, accel, time, index = state.speed_low, _BRISK * spec.sure_accel, 0.0, 0
    for cell in range(REACH_CELLS):
        front = state.front_low + cell * CELL_M
        road = slot * ROADS_EACH + index
        if index + 1 < vehicle.route.lane_count:
            index += front > vehicle.route.lane_start + world.roads[road + 1].start
        limit = min(world.speed_limits[world.roads[road].lane] * spec.speed_factor, spec.max_speed)
        faster = max(min(math.sqrt(speed * speed + 2 * accel * CELL_M), limit), 0.1)
        time, speed = time + 2 * CELL_M / (speed + faster), faster
        if world.reach[slot, cell] == INF:
            start = front
        elif (
            start >= rest
            and world.reach[slot, cell] < time + speed / (2 * spec.decel) + rules.step / 2
        ):
            return start
    return INF


@entry
def wait_before_crossings(world: World) -> None:
    rules = world.rules[0]
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        state, waiting, line = vehicle.state, vehicle.waiting, vehicle.route.stop_line
        if not (state.active and state.near_people):
            continue
        rest = state.front_low + braking_distance(rules, state.speed_low, vehicle.spec.decel)
        place = _in_the_way(world, slot, rest - _SHORT_M) - _SHORT_M
        if place < vehicle.route.cleared and rest < line + _SHORT_M:
            place = min(place, line - _SHORT_M)
        if place < waiting.stop_at:
            waiting.stop_at, waiting.stop_for = place, PERSON
