"""Lane order: who is ahead of each vehicle on its own lanes."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.motion import fastest_safe
from sumo_intersafe.control.certificate.orders import add_lane_order
from sumo_intersafe.control.records import INF, NONE
from sumo_intersafe.control.world import ROADS_EACH, World

MAX_LEADERS: Final = 6
_LOOK_BEYOND_M: Final = 30.0


@kernel
def _nearest_on(world: World, slot: int, index: int) -> int:
    """Return the rearmost vehicle ahead on one of a vehicle's lanes that it could not pass."""
    vehicle, nearest, least = world.vehicles[slot], NONE, INF
    other: int = world.last_on_lane[world.roads[slot * ROADS_EACH + index].lane]
    while other != NONE:
        lead = world.vehicles[other]
        position = lead.state.front_high - lead.route.lane_start
        ahead = index > 0 or position > vehicle.state.front_high - vehicle.route.lane_start
        in_line = lead.spec.right < vehicle.spec.left and vehicle.spec.right < lead.spec.left
        if other != slot and ahead and in_line and position < least:
            nearest, least = other, position
        other = lead.next_on_lane
    return nearest


@kernel
def _follow(world: World, slot: int, index: int, leader: int) -> None:
    rules, vehicle, lead = world.rules[0], world.vehicles[slot], world.vehicles[leader]
    road, driver, start = slot * ROADS_EACH + index, vehicle.driver, lead.state.front_low
    merges = index > 0 and lead.route.came_from != world.roads[road - 1].lane
    if merges:  # a tail that is still on another way in is the business of the junction's hold line
        start = max(start, lead.route.lane_start + lead.spec.length)
    lane_start = vehicle.route.lane_start + world.roads[road].start
    shift = lane_start + start - lead.route.lane_start - lead.spec.length
    order = world.orders[add_lane_order(world, leader, slot, start, shift)]
    # A driver may overlook one who has just merged, or mean to squeeze past by sublanes.
    just_merged = merges and lead.state.front_low < lead.route.lane_start + 2 * lead.spec.length
    trusted = driver.follows and not (rules.sublanes or just_merged)
    trusted = trusted and rules.now >= driver.doubted_until and vehicle.backup.goal == -INF
    if trusted and driver.fastest > vehicle.backup.speed:
        # Car following never asks for more than this, so the driver needs no command to keep it.
        spare = vehicle.spec.min_gap / 2
        driver.fastest = fastest_safe(world, order, vehicle.backup.speed, driver.fastest, spare)


@kernel
def find_leaders(world: World) -> None:
    count, vehicles = world.rules[0].slots, world.vehicles
    for slot in range(count):
        if vehicles[slot].state.active:
            lane = world.roads[slot * ROADS_EACH].lane
            vehicles[slot].next_on_lane = world.last_on_lane[lane]
            world.last_on_lane[lane] = slot
    for slot in range(count):
        vehicle, leaders = vehicles[slot], 0
        matters = vehicle.route.admitted or not vehicle.driver.follows or vehicle.turn.pace < INF
        reach = max(vehicle.route.horizon, vehicle.driver.claim) + _LOOK_BEYOND_M
        for index in range(vehicle.route.lane_count if vehicle.state.active and matters else 0):
            start = vehicle.route.lane_start + world.roads[slot * ROADS_EACH + index].start
            if leaders == MAX_LEADERS or start > reach:
                break
            leader = _nearest_on(world, slot, index)
            if leader != NONE:
                _follow(world, slot, index, leader)
                leaders += 1
    for slot in range(count):
        if vehicles[slot].state.active:
            world.last_on_lane[world.roads[slot * ROADS_EACH].lane] = NONE
