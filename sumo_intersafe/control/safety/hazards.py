"""Stops that safety needs, and that no order between two vehicles gives."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import braking_distance, misses_by
from sumo_intersafe.control.model.pairs import is_in_line
from sumo_intersafe.control.model.records import CORNER, INF, STOP_LINE
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.control.safety.changes import accept, try_braking, try_swap

_SHORT_M: Final = 0.3
_FIRMER_MPS2: Final = 0.25


@kernel
def brake_for_corners(world: World) -> None:
    """Brake harder for a pedestrian who is seen late, if that avoids a stop in mid-turn.

    There, pedestrians would walk into its side.
    """
    rules = world.rules[0]
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        state, decel = vehicle.state, vehicle.spec.decel
        room = state.pedestrians_at - state.front_high
        if not (state.active and vehicle.route.no_waiting and 0 < room < INF):
            continue
        while decel < vehicle.spec.emergency_decel and (
            braking_distance(rules, state.speed_high, decel) >= room
        ):
            decel += _FIRMER_MPS2
        if decel > vehicle.spec.decel and try_braking(world, slot, decel) and accept(world):
            vehicle.bounds.stop_at, vehicle.bounds.stop_for = state.front_high, CORNER


@kernel
def stop_blue_lights_in_wrong_lane(world: World) -> None:
    """Stop a vehicle with a blue light short of the end of the wrong lane.

    SUMO would move it across into the junction. On an edge too short to stop on, it has its orders
    at the next junction already.
    """
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        route, bounds = vehicle.route, vehicle.bounds
        if vehicle.state.active and vehicle.driver.blue_light and route.best_lane_offset != 0:
            last_lane = world.roads[slot * ROADS_EACH + route.lane_count - 1].start
            place = route.dead_end - 2 * _SHORT_M
            if route.lane_start + last_lane + _SHORT_M < place < bounds.stop_at:
                bounds.stop_at, bounds.stop_for = place, STOP_LINE


@kernel
def give_way_to_unequipped(world: World) -> None:
    """Let an unequipped vehicle go first if it may not keep its order, and the other can wait."""
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        if not order.live or second.spec.equipped or order.prospective or is_in_line(world, row):
            continue
        if misses_by(world, order, first.bounds.low, second.bounds.high) > 0 and try_swap(
            world, row
        ):
            accept(world)
