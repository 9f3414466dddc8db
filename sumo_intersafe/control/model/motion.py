"""Backup trajectories in SUMO's own discrete dynamics, checked against hold lines."""

import math
from typing import Final, NamedTuple

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.model.records import (
    INF,
    NONE,
    SHORT_OF_A_LINE_M,
    STOP_LINE,
    Order,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.geometry.passages import CELL_M

SLACK_M: Final = 0.05
"""An intrusion below this is rounding. Every hold line leaves at least as much room."""
_MAX_STEPS: Final = 4000
_MAX_PARTS: Final = 32
_BISECTIONS: Final = 11
_CRAWL_MPS: Final = 0.05
_WALKING_MPS: Final = 1.0
_ROUNDING_M: Final = 0.001


class Input(NamedTuple):
    """One step at `speed`, then the quickest way to a stop at `goal`, or else braking."""

    speed: float
    goal: float
    cruise: float
    decel: float


@kernel
def as_leader(vehicle: Vehicle, speed: float) -> Input:
    """Return the least that a vehicle covers with one step at a speed, then its backup."""
    return Input(speed, vehicle.backup.goal, vehicle.backup.cruise, vehicle.backup.brake_max)


@kernel
def needs_permits(rules: Rules, vehicle: Vehicle) -> bool:
    return rules.horizon > 0 and vehicle.spec.equipped


@kernel
def permit_end(rules: Rules, vehicle: Vehicle, speed: float) -> float:
    """Return the end of the permit that stands for a bound on the next speed.

    The backup's speed stands for no new permit, and the driver's fastest for a full one. So the
    same bounds and checks serve with any radio. A lower speed still takes road back.
    """
    authority, braked = vehicle.authority, vehicle.backup.speed
    if speed >= braked:
        share = min((speed - braked) / max(vehicle.driver.fastest - braked, 1e-9), 1.0)
        return authority.least + share * (authority.most - authority.least)
    abrupt = max(vehicle.state.speed_high - vehicle.spec.emergency_decel * rules.step, 0.0)
    share = min((braked - speed) / max(braked - abrupt, 1e-9), 1.0)
    return authority.least - share * (authority.least - authority.soonest)


@kernel
def as_follower(rules: Rules, vehicle: Vehicle, speed: float) -> Input:
    """Return the most that it covers. An unequipped one drives on for a while whatever we want."""
    state, spec = vehicle.state, vehicle.spec
    if needs_permits(rules, vehicle):
        way = Input(0.0, permit_end(rules, vehicle, speed), spec.max_speed, spec.decel)
        first = backup_speed(rules, vehicle, state.front_high, state.speed_high, way)
        return Input(first, way.goal, way.cruise, way.decel)
    goal = max(vehicle.backup.goal, vehicle.driver.drives_on_to)
    return Input(speed, goal, vehicle.backup.cruise, vehicle.backup.brake_min)


@kernel
def least(rules: Rules, vehicle: Vehicle) -> Input:
    """Return the input that a vehicle can be held to, from the low end of its state."""
    if vehicle.backup.goal > -INF:
        return as_leader(vehicle, vehicle.backup.speed)
    braked = max(vehicle.state.speed_low - vehicle.backup.brake_max * rules.step, 0.0)
    return as_leader(vehicle, braked)


@kernel
def unhindered(vehicle: Vehicle) -> float:
    """Return the highest next speed of a vehicle that nobody holds back."""
    return max(vehicle.driver.fastest, vehicle.backup.speed)


@kernel
def hardest_braking(rules: Rules, vehicle: Vehicle) -> Input:
    if not vehicle.spec.equipped:
        return as_follower(rules, vehicle, unhindered(vehicle))
    speed, decel = vehicle.state.speed_high, vehicle.spec.emergency_decel
    late = vehicle.authority.soonest + speed * rules.latency * rules.step if rules.latency else -INF
    return Input(max(speed - decel * rules.step, 0.0), late, speed, decel)


@kernel
def advance(rules: Rules, speed: float, next_speed: float) -> float:
    return rules.step * ((speed + next_speed) / 2 if rules.ballistic else next_speed)


@kernel
def braking_distance(rules: Rules, speed: float, decel: float) -> float:
    drop = decel * rules.step
    steps = math.floor(speed / drop)
    sum_of_speeds = steps * speed - drop * steps * (steps + 1) / 2
    return rules.step * (sum_of_speeds + (speed / 2 if rules.ballistic else 0.0))


@kernel
def highest_speed(rules: Rules, room: float, decel: float) -> float:
    """Return the speed from which one step and then braking cover no more than `room`."""
    return math.sqrt(2 * decel * max(room, 0.0)) - decel * rules.step / 2


@kernel
def rest_after(rules: Rules, front: float, speed: float, next_speed: float, decel: float) -> float:
    """Return the nearest place for which `highest_speed` allows a next speed."""
    return (
        front
        + advance(rules, speed, 0.0)
        + (next_speed + decel * rules.step / 2) ** 2 / (2 * decel)
    )


@kernel
def soonest_stop(rules: Rules, vehicle: Vehicle) -> float:
    """Return where a vehicle would come to rest if it began to brake at `decel` now."""
    state = vehicle.state
    return state.front_low + braking_distance(rules, state.speed_low, vehicle.spec.decel)


@kernel
def backup_speed(rules: Rules, vehicle: Vehicle, front: float, speed: float, way: Input) -> float:
    """Return the next speed of the quickest way to a stop at the goal."""
    slowest = max(speed - way.decel * rules.step, 0.0)
    room = way.goal - front - advance(rules, speed, 0.0)
    if room <= 0:
        return slowest
    accel = vehicle.spec.accel if rules.horizon else vehicle.spec.sure_accel
    allowed = min(way.cruise, highest_speed(rules, room, way.decel))
    quickest = min(speed + accel * rules.step, allowed)
    # We command no crawl. But under a permit the driver decides, and may set off however slowly.
    moves = (allowed if rules.horizon else quickest) > _CRAWL_MPS
    return max(slowest, quickest if moves else 0.0)


@kernel
def _is_last_move(rules: Rules, vehicle: Vehicle, speed: float, next_speed: float) -> bool:
    """Tell whether the quickest way to the end of a permit is about to stop.

    It stops short by up to `decel * step² / 8`, but a driver who came more slowly may not.
    """
    spec = vehicle.spec
    slowed = next_speed < min(speed + spec.accel * rules.step, spec.max_speed)
    return needs_permits(rules, vehicle) and slowed and next_speed <= spec.decel * rules.step


@kernel
def stop_before(rules: Rules, vehicle: Vehicle, position: float) -> float:
    """Return the highest next speed from which a vehicle can still stop at a position."""
    state, decel = vehicle.state, vehicle.spec.decel
    if needs_permits(rules, vehicle):  # the inverse of `permit_end`
        least, most = vehicle.authority.least, vehicle.authority.most
        share = max(position - _ROUNDING_M - least, 0.0) / max(most - least, 1e-9)
        return vehicle.backup.speed + share * (vehicle.driver.fastest - vehicle.backup.speed)
    room = position - state.front_high - advance(rules, state.speed_high, 0.0)
    return max(highest_speed(rules, room, decel), vehicle.backup.speed)


@kernel
def stop_point(rules: Rules, vehicle: Vehicle, way: Input) -> float:
    """Bound from above where a vehicle with this input comes to rest."""
    first_step = advance(rules, vehicle.state.speed_high, way.speed)
    distance = first_step + braking_distance(rules, way.speed, way.decel)
    return max(vehicle.state.front_high + distance, way.goal)


@kernel
def stop_after_step(rules: Rules, vehicle: Vehicle, speed: float) -> float:
    """Return where a vehicle comes to rest after one step at a speed, and then its backup."""
    return stop_point(rules, vehicle, as_follower(rules, vehicle, speed))


@kernel
def hold_point(pool: Array, order: Order, front: float) -> float:
    """Return how far the second may be while the first is at `front`."""
    cells = max(front - order.start, 0.0) / CELL_M
    if cells < order.rows - (1 if order.follows else 0):
        limit = float(pool[order.table + int(cells)])
    elif order.follows:
        limit = float(pool[order.table + order.rows - 1] + (cells - order.rows + 1) * CELL_M)
    else:
        return INF
    return order.shift + max(limit - order.gap, min(limit, order.merges_at))


@kernel
def front_before(world: World, slot: int, steps: int) -> float:
    """Return where a vehicle's front was some steps ago, up to those of the margin."""
    if steps == 0:
        return world.vehicles[slot].state.front_low
    return float(world.trails[slot, (world.rules[0].tick - steps) % world.trails.shape[1]])


@kernel
def are_left_to_the_rules(world: World, order: Order) -> bool:
    """Tell whether an order's second is unequipped, and both drivers keep the rules of the road."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if second.spec.equipped or not second.driver.lawful:
        return False
    return first.driver.lawful and world.rules[0].now >= second.driver.doubted_until


@kernel
def _waits_unasked(world: World, order: Order) -> bool:
    """Tell whether an order's second can still stop where it must give way, and clear of the first.

    Until it cannot, an unequipped driver is taken to give way. It would not go first if we waited.
    """
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    place = order.shift + order.second_waits_at
    can_stop = soonest_stop(world.rules[0], second) <= place
    return (
        can_stop
        and place - SHORT_OF_A_LINE_M
        <= hold_point(world.pool, order, first.state.front_low) + SLACK_M
    )


@kernel
def intrusion(world: World, order: Order, lead: Input, own: Input, spare: float) -> float:
    """Return by how many metres the second, `spare` further on, ever passes its hold line.

    The first starts from the low end of its state and the second from the high end.
    Motion between steps counts. The first's motion is put off by the order's delay.
    """
    rules, pool = world.rules[0], world.pool
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if are_left_to_the_rules(world, order):
        if _waits_unasked(world, order):
            return 0.0
        own = Input(own.speed, -INF, 0.0, own.decel)
    if rules.horizon and first.driver.polite and not order.trails:
        # It may brake in fright, and no command would come in time to steady it.
        abrupt = first.spec.emergency_decel
        lead = Input(max(first.state.speed_low - abrupt * rules.step, 0.0), -INF, 0.0, abrupt)
    rest = stop_point(rules, second, own) + spare
    lead_at, delay = front_before(world, order.first, order.delay), order.delay
    lead_speed, lead_next = first.state.speed_low, lead.speed
    if rules.horizon and order.trails and not first.authority.heard:
        # A follower counts on ordinary braking, and a lost report is no news of anything else.
        lead_at = max(lead_at, first.authority.steady_front)
        lead_speed = first.authority.steady_speed
        lead_next = max(lead_next, lead_speed - lead.decel * rules.step)
    at, speed, next_speed = second.state.front_high + spare, second.state.speed_high, own.speed
    worst = 0.0
    for _ in range(_MAX_STEPS):
        limit = hold_point(pool, order, lead_at)
        if rest - limit <= worst:
            break
        if lead_speed == 0 and lead_next == 0 and delay == 0:
            return rest - limit
        lead_move, move = advance(rules, lead_speed, lead_next), advance(rules, speed, next_speed)
        if _is_last_move(rules, second, speed, next_speed):
            move = max(move, own.goal + spare - at)
        if delay:
            lead_move = front_before(world, order.first, delay - 1) - lead_at
        elif lead_next == 0:  # a ballistic stop may come before the step ends, and abruptly
            lead_move = min(lead_move, lead_speed * lead_speed / (2 * first.spec.emergency_decel))
        if at + move - limit > worst:
            parts = min(int(abs(lead_move) / CELL_M) + 1, _MAX_PARTS)
            for part in range(parts):
                limit = hold_point(pool, order, lead_at + lead_move * part / parts)
                worst = max(worst, at + move * (part + 1) / parts - limit)
        if speed == 0 and next_speed == 0:
            break
        lead_at, at, speed = lead_at + lead_move, at + move, next_speed
        if delay:
            delay -= 1
        else:
            lead_speed, lead_next = lead_next, backup_speed(rules, first, lead_at, lead_next, lead)
        next_speed = backup_speed(rules, second, at - spare, speed, own)
    return worst


@kernel
def misses_by(world: World, order: Order, lead_speed: float, speed: float) -> float:
    """Return the intrusion when both take one step at these speeds, then their stored backups."""
    lead = as_leader(world.vehicles[order.first], lead_speed)
    return intrusion(
        world, order, lead, as_follower(world.rules[0], world.vehicles[order.second], speed), 0.0
    )


@kernel
def in_seconds(vehicle: Vehicle, metres: float) -> float:
    """Return an intrusion as a time. A few centimetres count for little, even at a standstill."""
    return metres / max(vehicle.state.speed_high, _WALKING_MPS)


@kernel
def lateness(world: World, order: Order, lead: Input, own: Input) -> float:
    """Return an intrusion as the seconds by which the second passes its hold line too soon."""
    return in_seconds(world.vehicles[order.second], intrusion(world, order, lead, own, 0.0))


@kernel
def fastest_safe(
    world: World, order: Order, lead: Input, own: Input, low: float, spare: float
) -> float:
    """Lower the first speed of the second's input until it keeps the order, or else is `low`."""
    slowest, high = low, own.speed
    if intrusion(world, order, lead, own, spare) <= 0:
        return high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if (
            intrusion(world, order, lead, Input(middle, own.goal, own.cruise, own.decel), spare)
            <= 0
        ):
            low = middle
        else:
            high = middle
    return slowest if low < _CRAWL_MPS else low


@kernel
def capped(world: World, order: Order, low: float) -> float:
    """Return the second's highest speed within its bounds that keeps the order, or else `low`."""
    lead_speed, second = world.vehicles[order.first].bounds.low, world.vehicles[order.second]
    slowest, high = low, second.bounds.high
    if misses_by(world, order, lead_speed, high) <= 0:
        return high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if misses_by(world, order, lead_speed, middle) <= 0:
            low = middle
        else:
            high = middle
    return slowest if low < _CRAWL_MPS and not world.rules[0].horizon else low


@kernel
def set_backup(rules: Rules, vehicle: Vehicle, goal: float, cruise: float, decel: float) -> None:
    """This checks nothing."""
    backup, state = vehicle.backup, vehicle.state
    backup.goal, backup.cruise = goal, cruise
    backup.brake_min, backup.brake_max = decel, max(decel, vehicle.spec.decel)
    backup.clears &= goal > -INF
    way = as_leader(vehicle, 0.0)
    backup.speed = backup_speed(rules, vehicle, state.front_high, state.speed_high, way)


@kernel
def carry_on(rules: Rules, vehicle: Vehicle, cruise: float) -> None:
    """Move a backup on to the new state. An unequipped vehicle speeds up to `cruise`."""
    backup, state = vehicle.backup, vehicle.state
    vehicle.bounds.low, vehicle.bounds.high = vehicle.driver.slowest, vehicle.driver.fastest
    vehicle.bounds.action, vehicle.bounds.held_by = 0, NONE
    vehicle.bounds.stop_at, vehicle.bounds.stop_for = INF, STOP_LINE
    if state.fresh or not vehicle.spec.equipped:
        backup.goal = -INF
        backup.brake_min, backup.brake_max = vehicle.spec.decel, vehicle.spec.decel
    if not vehicle.spec.equipped:
        backup.speed, backup.cruise = vehicle.driver.fastest, cruise
        return
    goal, spec = backup.goal, vehicle.spec
    decel = min(max(backup.brake_max, spec.decel), spec.emergency_decel)  # these may have changed
    parked = state.speed_high == 0 and backup.speed == 0  # as near its goal as the backup gets it
    parked |= state.speed_high == 0 and goal - state.front_high < SLACK_M  # or SUMO lets it
    braked = state.front_high + braking_distance(rules, state.speed_high, vehicle.spec.decel)
    set_backup(rules, vehicle, -INF if parked or braked >= goal else goal, backup.cruise, decel)


@entry
def shortest_stop(world: World, slot: int) -> float:
    """Return how far a vehicle goes if it brakes at `emergencyDecel` from now on."""
    vehicle = world.vehicles[slot]
    return braking_distance(world.rules[0], vehicle.state.speed_high, vehicle.spec.emergency_decel)
