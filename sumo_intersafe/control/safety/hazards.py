"""Stops that safety needs, and that no order between two vehicles gives."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import braking_distance
from sumo_intersafe.control.model.records import CORNER, INF, STOP_LINE
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.control.safety.changes import accept, try_braking

_SHORT_M: Final = 0.3
_FIRMER_MPS2: Final = 0.25


@kernel
def brake_for_corners(world: World) -> None:
    """Have one who learns too late of someone brake harder, if that spares it a stop in mid-turn.

    There, people would walk into its side.
    """
    rules = world.rules[0]
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        state, decel = vehicle.state, vehicle.spec.decel
        room = state.people_at - state.front_high
        if not (state.active and vehicle.route.no_waiting and 0 < room < INF):
            continue
        while decel < vehicle.spec.emergency_decel and (
            braking_distance(rules, state.speed_high, decel) >= room
        ):
            decel += _FIRMER_MPS2
        if decel > vehicle.spec.decel and try_braking(world, slot, decel) and accept(world):
            vehicle.waiting.stop_at, vehicle.waiting.stop_for = state.front_high, CORNER


@kernel
def keep_from_leaping(world: World, slot: int) -> None:
    """On an edge too short to stop on, it has its turn at the next junction already."""
    route, waiting = world.vehicles[slot].route, world.vehicles[slot].waiting
    last_lane = route.lane_start + world.roads[slot * ROADS_EACH + route.lane_count - 1].start
    place = route.dead_end - 2 * _SHORT_M
    if last_lane + _SHORT_M < place < waiting.stop_at:
        waiting.stop_at, waiting.stop_for = place, STOP_LINE
