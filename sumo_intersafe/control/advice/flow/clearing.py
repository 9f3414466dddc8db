"""Drive a vehicle past pedestrians where its driver might be too slow to get by.

It would otherwise wait at its line while more pedestrians come, or stand among them in mid-turn.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import full_throttle
from sumo_intersafe.control.model.drivers import yields
from sumo_intersafe.control.model.motion import Input, stop_after_step
from sumo_intersafe.control.model.records import NONE, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import accept, try_clearing
from sumo_intersafe.control.safety.strikes import SPARE_M, brakes_too_late, meets_pedestrian

_TRIES: Final = 12
_LEAST_MPS: Final = 0.5
_WELL_OUT_M: Final = 1.0


@kernel
def _enters_among_pedestrians(world: World, vehicle: Vehicle) -> bool:
    state, route = vehicle.state, vehicle.route
    if not (state.active and state.near_pedestrians and route.admitted):
        return False
    rest = stop_after_step(world.rules[0], vehicle, vehicle.driver.fastest)
    return rest > route.stop_line and state.front_low < route.cleared


@kernel
def _would_be_held(world: World, slot: int, way: Input) -> bool:
    """Tell whether it is to wait for a pedestrian, or would stall on a corner by dawdling."""
    vehicle = world.vehicles[slot]
    if vehicle.state.pedestrians_at <= vehicle.route.stop_line:
        return True
    slow = Input(max(way.speed / 2, vehicle.driver.slowest), way.goal, way.cruise / 2, way.decel)
    stalls = vehicle.route.no_waiting and meets_pedestrian(world, slot, slow, SPARE_M)
    return stalls or brakes_too_late(world, slot, vehicle.driver.fastest, SPARE_M)


@kernel
def _has_yet_to_give_way(world: World, vehicle: Vehicle) -> bool:
    route, front, row = vehicle.route, vehicle.state.front_low, vehicle.node.first_out
    if not yields(vehicle):
        return False
    while row != NONE:
        order = world.orders[row]
        if order.live and order.area != NONE and front <= order.waits_at:
            return True
        row = order.next_out
    return front <= route.stop_line and vehicle.waiting.stood_at < route.stops_from


@kernel
def _drive_on(world: World, slot: int, way: Input) -> None:
    """Try the first speeds from the fastest down: each ends the later steps at other places."""
    slowest = max(world.vehicles[slot].driver.slowest, _LEAST_MPS)
    for attempt in range(_TRIES if way.speed >= slowest else 0):
        speed = way.speed - (way.speed - slowest) * attempt / _TRIES
        trial = Input(speed, way.goal, way.cruise, way.decel)
        if not meets_pedestrian(world, slot, trial, SPARE_M):
            if try_clearing(world, slot, way.goal, speed):
                accept(world)
            return


@kernel
def clear_crossings(world: World) -> None:
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if not _enters_among_pedestrians(world, vehicle) or vehicle.backup.clears:
            continue
        limit = min(vehicle.route.next_visit, vehicle.route.signal_line)
        way = full_throttle(world, slot, vehicle.route.cleared, limit, True)
        has_room = way.goal > vehicle.route.cleared + _WELL_OUT_M
        may_go = not (0 <= vehicle.driver.wish < way.cruise or _has_yet_to_give_way(world, vehicle))
        if has_room and may_go and _would_be_held(world, slot, way):
            _drive_on(world, slot, way)
