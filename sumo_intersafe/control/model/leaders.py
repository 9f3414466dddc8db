"""Lane order: who is ahead of each vehicle on its own lanes."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.drivers import is_trusted
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    braking_distance,
    fastest_safe,
    hold_point,
)
from sumo_intersafe.control.model.pairs import add_lane_order, is_in_line
from sumo_intersafe.control.model.records import INF, NONE, Order, Road, Rules, Spec, Vehicle
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.geometry.passages import LONG_M

MAX_LEADERS: Final = 6
_PARTED_M: Final = 0.5
_LOOK_BEYOND_M: Final = 30.0


@kernel
def _in_line(own: Spec, other: Spec, apart: float) -> bool:
    """The centre of the other's lane is `apart` to the left."""
    return other.right + apart < own.left and own.right < other.left + apart


@kernel
def _mind_lane_beside(world: World, slot: int, road: Road, lane: int, apart: float) -> None:
    """Note where a vehicle sticks out of that lane. A driver would stop; a push does not."""
    vehicle, other = world.vehicles[slot], world.last_on_lane[lane] if apart < INF else NONE
    while other != NONE:
        lead = world.vehicles[other]
        rear = lead.state.front_low - lead.spec.length - lead.route.lane_start
        rear += vehicle.route.lane_start + road.start
        if rear > vehicle.state.front_low and _in_line(vehicle.spec, lead.spec, apart):
            rest = rear + braking_distance(world.rules[0], lead.state.speed_low, lead.spec.decel)
            vehicle.driver.free_to = min(vehicle.driver.free_to, rest - vehicle.spec.min_gap)
        other = lead.next_on_lane


@kernel
def _nearest_on(world: World, slot: int, index: int) -> int:
    """Return the rearmost vehicle ahead on one of a vehicle's lanes that it could not pass."""
    vehicle, nearest, least = world.vehicles[slot], NONE, INF
    other: int = world.last_on_lane[world.roads[slot * ROADS_EACH + index].lane]
    while other != NONE:
        lead = world.vehicles[other]
        position = lead.state.front_high - lead.route.lane_start
        ahead = index > 0 or position > vehicle.state.front_high - vehicle.route.lane_start
        if other != slot and ahead and _in_line(vehicle.spec, lead.spec, 0.0) and position < least:
            nearest, least = other, position
        other = lead.next_on_lane
    return nearest


@kernel
def _follow(world: World, slot: int, index: int, leader: int) -> None:
    vehicle, lead = world.vehicles[slot], world.vehicles[leader]
    road, start = slot * ROADS_EACH + index, lead.state.front_low
    merges = index > 0 and lead.route.came_from != world.roads[road - 1].lane
    if merges:  # a tail that is still on another way in is the business of the junction's hold line
        start = max(start, lead.route.lane_start + lead.spec.length)
    lane_start = vehicle.route.lane_start + world.roads[road].start
    shift = lane_start + start - lead.route.lane_start - lead.spec.length - SLACK_M
    order = world.orders[add_lane_order(world, leader, slot, start, shift)]
    # A driver may overlook a vehicle that has just merged, or mean to squeeze past by sublanes.
    just_merged = merges and lead.state.front_low < lead.route.lane_start + 2 * lead.spec.length
    if not just_merged:
        _trust_following(world, order)


@kernel
def _trust_following(world: World, order: Order) -> None:
    """Narrow a follower's range to what car following allows, so that it needs no command.

    SUMO can miss a tail, such as that of a vehicle that comes back from the oncoming lane. So a
    slow follower is trusted only while it has the slack in which that would show. Under noise, the
    driver may see a wider gap than we can count on.
    """
    rules, lead, vehicle = world.rules[0], world.vehicles[order.first], world.vehicles[order.second]
    driver = vehicle.driver
    trusted = driver.follows and rules.now >= driver.doubted_until
    trusted = trusted and not (rules.sublanes or rules.noisy or rules.horizon > 0)
    braked = max(vehicle.state.speed_high - vehicle.spec.decel * rules.step, 0.0)
    slack = vehicle.spec.min_gap / 2
    if trusted and braked == 0:
        rear = hold_point(world.pool, order, lead.state.front_low)
        trusted = rear - vehicle.state.front_high >= slack
    if trusted and vehicle.backup.goal == -INF and driver.fastest > braked:
        ahead = Input(lead.driver.slowest, -INF, 0.0, lead.spec.decel)
        own = Input(driver.fastest, -INF, 0.0, vehicle.spec.decel)
        driver.fastest = fastest_safe(world, order, ahead, own, braked, slack)


@kernel
def _has_request(rules: Rules, vehicle: Vehicle) -> bool:
    """Under a command, a driver cannot brake in an emergency, so its leaders are our concern."""
    request = vehicle.request
    slowed = min(request.stop_at, request.speed) < INF
    return slowed or rules.now < request.steady_until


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
        matters = vehicle.route.admitted or not vehicle.driver.follows or world.rules[0].horizon > 0
        matters = matters or _has_request(world.rules[0], vehicle)
        reach = max(vehicle.route.horizon, vehicle.driver.claim) + _LOOK_BEYOND_M
        vehicle.driver.free_to, vehicle.driver.sees_leaders = INF, matters
        for index in range(vehicle.route.lane_count if vehicle.state.active and matters else 0):
            road = world.roads[slot * ROADS_EACH + index]
            if leaders == MAX_LEADERS or vehicle.route.lane_start + road.start > reach:
                break
            _mind_lane_beside(world, slot, road, road.lane - 1, road.to_lower)
            _mind_lane_beside(world, slot, road, road.lane + 1, road.to_higher)
            leader = _nearest_on(world, slot, index)
            if leader != NONE:
                _follow(world, slot, index, leader)
                leaders += 1
    for slot in range(count):
        if vehicles[slot].state.active:
            world.last_on_lane[world.roads[slot * ROADS_EACH].lane] = NONE


@kernel
def follow_into_junctions(world: World) -> None:
    """A lawful driver follows a leader that is turning off while its rear is on the lane."""
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        lead, vehicle = world.vehicles[order.first], world.vehicles[order.second]
        parting = order.live and order.trails and not (order.follows or order.prospective)
        rear = order.shift + lead.state.front_low - lead.spec.length - world.orders[row ^ 1].shift
        unparted = hold_point(world.pool, order, lead.state.front_low) < rear + _PARTED_M
        unparted &= rear + lead.state.front_high - lead.state.front_low < order.shift
        unparted &= lead.spec.left == -lead.spec.right  # SUMO overlooks one that is changing lane
        short = max(lead.spec.length, vehicle.spec.length) <= LONG_M
        if (
            parting
            and unparted
            and short
            and is_trusted(world.rules[0], vehicle)
            and is_in_line(world, row)
        ):
            line = world.orders[world.ledger[0].rows]  # a spare row
            line.first, line.second, line.table, line.rows = order.first, order.second, 0, 1
            line.follows, line.start, line.shift, line.delay = True, lead.state.front_low, rear, 0
            line.gap, line.second_waits_at = 0.0, -INF
            _trust_following(world, line)
            vehicle.driver.counted_on = True
