"""Tell whether an input moves a vehicle where a pedestrian can be by then."""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import Input, advance, as_follower, backup_speed
from sumo_intersafe.control.model.reach import cell_at
from sumo_intersafe.control.model.records import INF
from sumo_intersafe.control.model.world import BRAKING, ENDING, PASSING, World
from sumo_intersafe.geometry.passages import CELL_M

SPARE_M: Final = 0.15
"""The cells shift from step to step. With this much to spare, a safe speed stays safe."""


@kernel
def meets_pedestrian(world: World, slot: int, way: Input, spare: float) -> bool:
    """Tell whether an input moves a body where a pedestrian can be by then.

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
            else:  # SUMO moves pedestrians first, so where a step ends counts for one step more
                late = ending[cell] < time + 2 * rules.step
            if late:
                return True
        front, speed, time = front + move, next_speed, time + rules.step
        next_speed = backup_speed(rules, vehicle, front - spare, speed, way)
    return False


@kernel
def brakes_too_late(world: World, slot: int, speed: float, spare: float) -> bool:
    """Tell whether one step at a speed, then braking, meets a pedestrian."""
    way = Input(speed, -INF, 0.0, world.vehicles[slot].backup.brake_min)
    return meets_pedestrian(world, slot, way, spare)


@kernel
def gets_clear(world: World, slot: int) -> bool:
    """Tell whether a backup that clears pedestrians still does."""
    vehicle = world.vehicles[slot]
    way = as_follower(world.rules[0], vehicle, vehicle.backup.speed)
    return vehicle.backup.clears and not meets_pedestrian(world, slot, way, 0.0)


@kernel
def first_meeting(world: World, slot: int, end: float, moves_for: float) -> float:
    """Return the first place up to `end` that a pedestrian can reach while a vehicle moves there.

    Its driver may be as slow as it likes, but brakes no harder than `decel`, and has stopped after
    `moves_for` seconds.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    speed, decel = vehicle.state.speed_low, vehicle.spec.decel
    for cell in range(cell_at(vehicle, end) + 1):
        left = speed * speed - 2 * decel * ((cell + 1) * CELL_M + speed * rules.step)
        latest = (speed - math.sqrt(left)) / decel if left > 0 else moves_for + rules.step
        if world.reach[slot, BRAKING, cell] < latest:
            return vehicle.state.front_low + cell * CELL_M
    return INF
