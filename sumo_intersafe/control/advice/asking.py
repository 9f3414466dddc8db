"""How advice words its requests, and tries them on its copy of the world."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import Input
from sumo_intersafe.control.model.records import Rules, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.backups import goal_beyond, room_behind, throttle_to
from sumo_intersafe.control.safety.bounds import tighten
from sumo_intersafe.control.safety.changes import try_throttle


@kernel
def ask_to_stop(vehicle: Vehicle, place: float, reason: int) -> None:
    """The nearest of the stops that are asked for counts."""
    if place < vehicle.request.stop_at:
        vehicle.request.stop_at, vehicle.request.stop_for = place, reason


@kernel
def ask_to_slow(rules: Rules, vehicle: Vehicle, speed: float, reason: int, row: int) -> None:
    request = vehicle.request
    request.speed, request.speed_for, request.order = speed, reason, row
    tighten(rules, vehicle, speed, reason, row)


@kernel
def full_throttle(world: World, slot: int, past: float, limit: float, in_order: bool) -> Input:
    """Return the input that gets a vehicle beyond `past` soonest. Without one, its goal is -inf.

    It stops short of `limit`, and if `in_order`, of all who go before it.
    """
    goal = min(goal_beyond(world, slot, past), limit, world.vehicles[slot].request.stop_at)
    return throttle_to(world, slot, min(goal, room_behind(world, slot, True)) if in_order else goal)


@kernel
def try_driving_past(world: World, slot: int, past: float, in_order: bool) -> bool:
    way = full_throttle(world, slot, past, world.vehicles[slot].route.crossing, in_order)
    return try_throttle(world, slot, way.goal)
