"""The paper's maximum input: a backup that drives a vehicle out of the way."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    Input,
    backup_speed,
    braking_distance,
    hold_point,
    intrusion,
    least,
    misses_by,
    set_backup,
    then_backup,
    unhindered,
)
from sumo_intersafe.control.model.records import INF, NONE, Vehicle
from sumo_intersafe.control.model.world import ROADS_EACH, World


@kernel
def shorten_backups(world: World) -> None:
    """End each backup at its vehicle's push limit, which a new lane or route may bring nearer.

    So may one who edges into its way. Only a backup that clears people passes a crossing.
    """
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        backup, route = vehicle.backup, vehicle.route
        if route.admitted:
            crossing = INF if backup.clears else route.crossing
            backup.goal = min(backup.goal, route.push_limit, crossing, vehicle.driver.free_to)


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
def full_throttle(world: World, slot: int, past: float, limit: float, in_order: bool) -> Input:
    """Return the input that gets a vehicle beyond `past` soonest. Without one, its goal is -inf.

    It stays within speed limits, and stops short of `limit`, of where any leader may stop, on its
    lanes or sticking into them, of the vehicle's push limit, of a light that has not just been seen
    green, of where it is to stop, and of junctions at which it has no place. If `in_order`, it also
    stops short of all who go before it.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    spec, state, route = vehicle.spec, vehicle.state, vehicle.route
    speed = _cruise(world, slot, past)
    goal = past + braking_distance(rules, speed, spec.decel) + 2 * speed * rules.step
    goal = min(goal, limit, route.push_limit, route.next_admission, vehicle.waiting.stop_at)
    goal = min(goal, vehicle.driver.free_to)
    if route.green_at != rules.now and vehicle.backup.goal <= route.signal_line:
        goal = min(goal, route.signal_line)
    row = vehicle.node.first_in
    while row != NONE:
        order = world.orders[row]
        if order.live and (in_order or order.area == NONE):
            lead = world.vehicles[order.first]
            slowest = max(lead.state.speed_low - lead.backup.decel * rules.step, 0.0)
            rest = lead.state.front_low + slowest * slowest / (2 * lead.backup.decel)
            rest = max(rest, lead.backup.goal - 0.5)
            goal = min(goal, hold_point(world.pool, order, rest) - spec.min_gap)
        row = order.next_in
    braked = state.front_high + braking_distance(rules, state.speed_high, spec.decel)
    if rules.noisy or not spec.equipped or goal <= braked:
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
        lead, wanted = then_backup(first, first.driver.slowest), max(vehicle.driver.fastest, braked)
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
        if not vehicle.state.active or (vehicle.backup.clears and vehicle.state.near_people):
            continue
        driving_on, in_reserve = (
            vehicle.backup.goal > -INF,
            vehicle.backup.decel > vehicle.spec.decel,
        )
        if (driving_on and not _is_counted_on(world, vehicle)) or (
            in_reserve and not _needs_reserve(world, vehicle)
        ):
            set_backup(world.rules[0], vehicle, -INF, 0.0, vehicle.spec.decel)
