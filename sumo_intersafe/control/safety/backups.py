"""The paper's maximum input: a backup that drives a vehicle out of the way."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    Input,
    as_leader,
    backup_speed,
    braking_distance,
    hold_point,
    intrusion,
    least,
    misses_by,
    set_backup,
    unhindered,
)
from sumo_intersafe.control.model.records import INF, NONE, Vehicle
from sumo_intersafe.control.model.world import ROADS_EACH, World

_YELLOW_S: Final = 2.5
"""A light that is green now is taken not to be red within this time."""


@kernel
def shorten_backups(world: World) -> None:
    """End each backup at its vehicle's throttle limit, which a new lane or route may bring nearer.

    So may a vehicle that edges into its way. Only a backup that clears pedestrians passes a
    crossing.
    """
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        backup, route = vehicle.backup, vehicle.route
        if route.admitted:
            crossing = INF if backup.clears else route.crossing
            backup.goal = min(backup.goal, route.throttle_limit, crossing, vehicle.driver.free_to)


@kernel
def _cruise(world: World, slot: int, until: float) -> float:
    vehicle = world.vehicles[slot]
    speed = vehicle.spec.max_speed
    for index in range(vehicle.route.lane_count):
        road = world.roads[slot * ROADS_EACH + index]
        if index == 0 or vehicle.route.lane_start + road.start < until:
            speed = min(speed, world.speed_limits[road.lane] * vehicle.spec.speed_factor)
    return speed


@kernel
def goal_beyond(world: World, slot: int, place: float) -> float:
    """Return where a vehicle can stop if it is not to brake before a place."""
    rules, speed = world.rules[0], _cruise(world, slot, place)
    return (
        place
        + braking_distance(rules, speed, world.vehicles[slot].spec.decel)
        + 2 * speed * rules.step
    )


@kernel
def room_behind(world: World, slot: int, all_orders: bool) -> float:
    """Return how far a vehicle can go behind its leaders, or behind all who go before it."""
    vehicle, place = world.vehicles[slot], INF
    row = vehicle.node.first_in
    while row != NONE:
        order = world.orders[row]
        if order.live and (all_orders or order.area == NONE):
            lead = world.vehicles[order.first]
            slowest = max(lead.state.speed_low - lead.backup.brake_max * world.rules[0].step, 0.0)
            rest = lead.state.front_low + slowest * slowest / (2 * lead.backup.brake_max)
            rest = max(rest, lead.backup.goal - 0.5)
            place = min(place, hold_point(world.pool, order, rest) - vehicle.spec.min_gap)
        row = order.next_in
    return place


@kernel
def _may_pass_light(world: World, vehicle: Vehicle) -> bool:
    route, state = vehicle.route, vehicle.state
    left = route.signal_line - state.front_low
    near = left < max(state.speed_low, vehicle.spec.sure_accel) * _YELLOW_S
    return vehicle.backup.goal > route.signal_line or (near and world.green[route.signal_link])


@kernel
def throttle_to(world: World, slot: int, goal: float) -> Input:
    """Return the input that gets a vehicle soonest to a stop at `goal`, or as near as it may go.

    It stays within speed limits. It stops short of where any leader may stop, on its lanes or
    sticking into them, of the throttle limit, of a light that may turn red, of a stop that safety
    needs, and of junctions at which it has no orders. If that leaves nothing, its goal is -inf.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    spec, state, route = vehicle.spec, vehicle.state, vehicle.route
    goal = min(goal, route.throttle_limit, route.next_admission, vehicle.bounds.stop_at)
    goal = min(goal, vehicle.driver.free_to, room_behind(world, slot, False))
    if not _may_pass_light(world, vehicle):
        goal = min(goal, route.signal_line)
    braked = state.front_high + braking_distance(rules, state.speed_high, spec.decel)
    if rules.noisy or not (spec.equipped and route.admitted and goal > braked):
        goal = -INF
    way = Input(0.0, goal, _cruise(world, slot, goal), spec.decel)
    speed = backup_speed(rules, vehicle, state.front_high, state.speed_high, way)
    return Input(speed, goal, way.cruise, spec.decel)


@kernel
def _is_counted_on(world: World, vehicle: Vehicle) -> bool:
    """Tell whether some order would fail if a vehicle's backup were to brake."""
    goal, vehicle.backup.goal = vehicle.backup.goal, -INF
    row, needed = vehicle.node.first_out, False
    while row != NONE and not needed:
        order = world.orders[row]
        speed = unhindered(world.vehicles[order.second])
        needed = order.live and misses_by(world, order, vehicle.driver.slowest, speed) > 0
        row = order.next_out
    vehicle.backup.goal = goal
    return needed


@kernel
def _needs_reserve(world: World, vehicle: Vehicle) -> bool:
    """Tell whether some order would bound a vehicle if its backup were to brake at `decel`."""
    rules, decel = world.rules[0], vehicle.spec.decel
    braked = max(vehicle.state.speed_high - decel * rules.step, 0.0)
    row = vehicle.node.first_in
    while row != NONE:
        order = world.orders[row]
        first = world.vehicles[order.first]
        lead, wanted = as_leader(first, first.driver.slowest), max(vehicle.driver.fastest, braked)
        if order.live and (
            intrusion(world, order, lead, Input(wanted, -INF, 0.0, decel), 0.0) > 0
            or intrusion(world, order, least(rules, first), Input(braked, -INF, 0.0, decel), 0.0)
            > 0
        ):
            return True
        row = order.next_in
    return False


@kernel
def drop_idle_backups(world: World) -> None:
    """Go back to plain braking as the backup as soon as that is enough."""
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if not vehicle.state.active or (vehicle.backup.clears and vehicle.state.near_pedestrians):
            continue
        driving_on, in_reserve = (
            vehicle.backup.goal > -INF,
            vehicle.backup.brake_max > vehicle.spec.decel,
        )
        if (driving_on and not _is_counted_on(world, vehicle)) or (
            in_reserve and not _needs_reserve(world, vehicle)
        ):
            set_backup(world.rules[0], vehicle, -INF, 0.0, vehicle.spec.decel)
