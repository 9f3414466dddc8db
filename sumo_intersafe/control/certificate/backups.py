"""The paper's maximum input: a backup that drives a vehicle out of the way."""

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.certificate.motion import (
    Plan,
    backup_speed,
    braking_distance,
    furthest_plan,
    hold_point,
    intrusion,
    misses_by,
    plan_at,
)
from sumo_intersafe.control.world import INF, NONE, World


@kernel
def set_backup(clock: Record, car: Record, goal: float, cruise: float) -> None:
    car.goal, car.cruise = goal, cruise
    car.keep = backup_speed(clock, car, car.s_high, car.v_high, plan_at(car, 0.0))
    car.free, car.high = max(car.free, car.keep), max(car.high, car.keep)


@kernel
def _cruise(world: World, index: int, until: float) -> float:
    car = world.cars[index]
    speed = car.max_speed
    for lane in range(car.lane_count):
        road = world.roads[index, lane]
        if lane == 0 or car.lane_start + road.start < until:
            speed = min(speed, road.speed * car.speed_factor)
    return float(speed)


@kernel
def throttle_plan(world: World, index: int, past: float, keep_orders: bool) -> Plan:
    """Return the plan that gets a car beyond `past` soonest. Its goal is -inf if there is none.

    It stays within speed limits, and stops short of where any leader may stop, of signals,
    crossings and stops (the barrier), of its wall, and of junctions where it has no place in the
    order.
    """
    clock, car = world.clock[0], world.cars[index]
    speed = _cruise(world, index, past)
    goal = past + braking_distance(clock, speed, car.decel) + 2 * speed * clock.step
    goal = min(goal, car.barrier, car.gate, car.wall)
    row = car.first_in
    while row != NONE:
        arc = world.arcs[row]
        if arc.live and (keep_orders or arc.area == NONE):
            lead = world.cars[arc.first]
            slowest = max(lead.v_low - lead.decel * clock.step, 0.0)
            rest = max(lead.s_low + slowest * slowest / (2 * lead.decel), lead.goal - 0.5)
            goal = min(goal, hold_point(world.pool, arc, rest) - car.min_gap)
        row = arc.next_in
    exact = clock.position_noise == 0 and clock.speed_noise == 0
    braked = car.s_high + braking_distance(clock, car.v_high, car.decel)
    if not (car.equipped and exact) or goal <= braked:
        goal = -INF
    plan = (0.0, goal, _cruise(world, index, goal), car.decel)
    return backup_speed(clock, car, car.s_high, car.v_high, plan), goal, plan[2], car.decel


@kernel
def drive_out(world: World, row: int, speed: float) -> bool:
    """Give an arc's first a backup at full throttle, if that lets the second go on at `speed`."""
    arc = world.arcs[row]
    car = world.cars[arc.first]
    if arc.trails or arc.area == NONE:
        return False
    plan = throttle_plan(world, arc.first, arc.end, True)
    keep, goal, cruise, _ = plan
    weaker = car.goal > -INF and (goal < car.goal or cruise < car.cruise)
    if goal == -INF or weaker or 0 <= car.wish < min(keep, car.v_low):
        return False
    if car.wish == 0 or intrusion(
        world, arc, plan, furthest_plan(world.cars[arc.second], speed), 0.0
    ):
        return False
    other = car.first_in
    while other != NONE:
        ahead = world.arcs[other]
        if ahead.live:
            lead = world.cars[ahead.first]
            if intrusion(world, ahead, plan_at(lead, lead.low), plan, 0.0) > 0:
                return False
        other = ahead.next_in
    set_backup(world.clock[0], car, goal, cruise)
    return True


@kernel
def drop_idle_backup(world: World, car: Record) -> None:
    """Go back to braking as the backup once nobody counts on this car driving on."""
    goal, car.goal = car.goal, -INF
    row = car.first_out
    while row != NONE:
        arc = world.arcs[row]
        if arc.live and misses_by(world, arc, car.least, world.cars[arc.second].free) > 0:
            car.goal = goal
            return
        row = arc.next_out
    set_backup(world.clock[0], car, -INF, 0.0)
