"""Drive a vehicle past people where its own driver might be too slow, and braking would stop it.

It would otherwise wait at its line while more people come, or stand among them in mid-turn.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.backups import full_throttle
from sumo_intersafe.control.certificate.changes import accept_clearing
from sumo_intersafe.control.certificate.motion import Input, stop_point, then_backup
from sumo_intersafe.control.certificate.people import (
    SPARE_M,
    brakes_too_late,
    gets_clear,
    meets_someone,
)
from sumo_intersafe.control.records import INF, NONE, Vehicle
from sumo_intersafe.control.traffic.intentions import yields
from sumo_intersafe.control.world import World

_TRIES: Final = 12
_LEAST_MPS: Final = 0.5
_WELL_OUT_M: Final = 1.0
_AT_THE_SIGN_M: Final = 2.0


@kernel
def _would_be_held(world: World, slot: int) -> bool:
    """Tell one who is about to enter a junction, or is inside, and would be slowed for someone."""
    vehicle = world.vehicles[slot]
    state, route, speed = vehicle.state, vehicle.route, vehicle.driver.fastest
    if not (state.active and state.near_people and route.admitted):
        return False
    enters = stop_point(world.rules[0], vehicle, then_backup(vehicle, speed)) > route.stop_line
    return enters and (state.people_at < INF or brakes_too_late(world, slot, speed, SPARE_M))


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
    has_stopped = vehicle.waiting.stood_at > route.stop_line - _AT_THE_SIGN_M
    return route.stop_sign and front <= route.stop_line and not has_stopped


@kernel
def _drive_on(world: World, slot: int) -> None:
    """Try the first speeds from the fastest down: each ends the later steps at other places."""
    driver, cleared = world.vehicles[slot].driver, world.vehicles[slot].route.cleared
    way, slowest = full_throttle(world, slot, cleared, INF, True), max(driver.slowest, _LEAST_MPS)
    if way.goal <= cleared + _WELL_OUT_M or way.speed < slowest or 0 <= driver.wish < way.cruise:
        return
    for attempt in range(_TRIES):
        speed = way.speed - (way.speed - slowest) * attempt / _TRIES
        trial = Input(speed, way.goal, way.cruise, way.decel)
        if not meets_someone(world, slot, trial, SPARE_M):
            accept_clearing(world, slot, trial)
            return


@kernel
def clear_crossings(world: World) -> None:
    for slot in range(world.rules[0].slots):
        wanted = _would_be_held(world, slot) and not gets_clear(world, slot)
        if wanted and not _has_yet_to_give_way(world, world.vehicles[slot]):
            _drive_on(world, slot)
