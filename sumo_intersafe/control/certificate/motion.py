"""Backup trajectories in SUMO's own discrete dynamics, checked against hold lines."""

import math
from typing import Final, TypeAlias

from sumo_intersafe.compiled import Array, Record, kernel
from sumo_intersafe.control.world import INF, World
from sumo_intersafe.geometry.passages import CELL_M

Plan: TypeAlias = tuple[float, float, float, float]
"""The next step's speed, then the backup from there: its goal, cruising speed and deceleration."""

_MAX_STEPS: Final = 4000
_MAX_PARTS: Final = 32
_BISECTIONS: Final = 11
_CRAWL_MPS: Final = 0.05


@kernel
def plan_at(car: Record, speed: float) -> Plan:
    """Take one step at `speed`, then the car's stored backup."""
    return speed, car.goal, car.cruise, car.decel


@kernel
def furthest_plan(car: Record, speed: float) -> Plan:
    """As `plan_at`, but an unequipped car drives on for a while whatever we want."""
    return speed, max(car.goal, car.coast), car.cruise, car.decel


@kernel
def hardest_plan(clock: Record, car: Record) -> Plan:
    if not car.equipped:
        return furthest_plan(car, car.free)
    speed = max(car.v_high - car.emergency_decel * clock.step, 0.0)
    return speed, -INF, 0.0, car.emergency_decel


@kernel
def advance(clock: Record, speed: float, next_speed: float) -> float:
    return float(clock.step * ((speed + next_speed) / 2 if clock.ballistic else next_speed))


@kernel
def braking_distance(clock: Record, speed: float, decel: float) -> float:
    drop = decel * clock.step
    steps = math.floor(speed / drop)
    sum_of_speeds = steps * speed - drop * steps * (steps + 1) / 2
    return float(clock.step * (sum_of_speeds + (speed / 2 if clock.ballistic else 0.0)))


@kernel
def backup_speed(clock: Record, car: Record, position: float, speed: float, plan: Plan) -> float:
    """Return the next speed of the quickest way to a stop at the plan's goal."""
    _, goal, cruise, decel = plan
    slowest = max(speed - decel * clock.step, 0.0)
    room = goal - position - advance(clock, speed, 0.0)
    if room <= 0:
        return float(slowest)
    stoppable = math.sqrt(2 * decel * room) - decel * clock.step / 2
    quickest = min(speed + car.accel * clock.step, cruise, stoppable)
    return float(max(slowest, quickest if quickest > _CRAWL_MPS else 0.0))


@kernel
def stop_before(clock: Record, car: Record, position: float) -> float:
    """Return the highest next speed from which a car can still brake to a stop at a position."""
    room = max(position - car.s_high - advance(clock, car.v_high, 0.0), 0.0)
    return float(max(math.sqrt(2 * car.decel * room) - car.decel * clock.step / 2, car.keep))


@kernel
def stop_point(clock: Record, car: Record, plan: Plan) -> float:
    """Bound from above where a car on this plan comes to rest."""
    speed, goal, _, decel = plan
    distance = advance(clock, car.v_high, speed) + braking_distance(clock, speed, decel)
    return float(max(car.s_high + distance, goal))


@kernel
def hold_point(pool: Array, arc: Record, position: float) -> float:
    """Return how far the second may be while the first is at `position`."""
    cells = max(position - arc.start, 0.0) / CELL_M
    if cells < arc.rows - (1 if arc.follows else 0):
        return float(arc.shift + pool[arc.table + int(cells)])
    if not arc.follows:
        return INF
    return float(arc.shift + pool[arc.table + arc.rows - 1] + (cells - arc.rows + 1) * CELL_M)


@kernel
def intrusion(world: World, arc: Record, lead: Plan, plan: Plan, spare: float) -> float:
    """Return by how many metres the second, `spare` further on, ever passes its hold line.

    The first starts from the low end of its state and the second from the high end.
    Motion between steps counts.
    """
    clock, pool = world.clock[0], world.pool
    first, second = world.cars[arc.first], world.cars[arc.second]
    rest = stop_point(clock, second, plan) + spare
    lead_at, lead_speed, lead_next = first.s_low, first.v_low, lead[0]
    at, speed, next_speed = second.s_high + spare, second.v_high, plan[0]
    worst = 0.0
    for _ in range(_MAX_STEPS):
        limit = hold_point(pool, arc, lead_at)
        if rest - limit <= worst:
            break
        if lead_speed == 0 and lead_next == 0:
            return rest - limit
        lead_move, move = advance(clock, lead_speed, lead_next), advance(clock, speed, next_speed)
        if lead_next == 0:  # a ballistic stop may come before the step ends
            lead_move = min(lead_move, lead_speed * lead_speed / (2 * lead[3]))
        if at + move - limit > worst:
            parts = min(int(lead_move / CELL_M) + 1, _MAX_PARTS)
            for part in range(parts):
                limit = hold_point(pool, arc, lead_at + lead_move * part / parts)
                worst = max(worst, at + move * (part + 1) / parts - limit)
        if speed == 0 and next_speed == 0:
            break
        lead_at, lead_speed, at, speed = lead_at + lead_move, lead_next, at + move, next_speed
        lead_next = backup_speed(clock, first, lead_at, lead_speed, lead)
        next_speed = backup_speed(clock, second, at - spare, speed, plan)
    return worst


@kernel
def misses_by(world: World, arc: Record, lead_speed: float, speed: float) -> float:
    """Return the intrusion when both take one step at these speeds, then their stored backups."""
    lead = plan_at(world.cars[arc.first], lead_speed)
    return intrusion(world, arc, lead, furthest_plan(world.cars[arc.second], speed), 0.0)


@kernel
def lateness(world: World, arc: Record, lead: Plan, plan: Plan) -> float:
    """Return an intrusion as the seconds by which the second passes its hold line too soon."""
    speed = max(world.cars[arc.second].v_high, 2 * _CRAWL_MPS)
    return float(intrusion(world, arc, lead, plan, 0.0) / speed)


@kernel
def fastest_safe(world: World, arc: Record, low: float, high: float, spare: float) -> float:
    """Return the second's highest next speed in a range that keeps the order, or else `low`."""
    first, second = world.cars[arc.first], world.cars[arc.second]
    lead, slowest = plan_at(first, first.low), low
    if intrusion(world, arc, lead, plan_at(second, high), spare) <= 0:
        return high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if intrusion(world, arc, lead, plan_at(second, middle), spare) <= 0:
            low = middle
        else:
            high = middle
    return slowest if low < _CRAWL_MPS else low
