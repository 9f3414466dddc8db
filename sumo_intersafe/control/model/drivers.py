"""From measurements to the interval of states that each driver can reach in the next step."""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    Input,
    advance,
    braking_distance,
    carry_on,
    stop_point,
    unhindered,
)
from sumo_intersafe.control.model.records import (
    AS_ASSUMED,
    BRAKE_HARD,
    CAP,
    DISOBEYED,
    INF,
    JUMPED,
    LEAVE_ALONE,
    PACE,
    PUSH,
    STANDING_MPS,
    STEADY,
    STOPPED_SHORT,
    TOO_FAST,
    TOO_SLOW,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.geometry.passages import CELL_M

CLAIM_S: Final = 2.0
CLAIM_M: Final = 3.0
"""A moving vehicle claims the road this far past its stopping point, in time plus in distance."""
COAST_S: Final = 1.5
"""An unequipped vehicle is taken to drive on for this long before it brakes."""
_TOLERANCE_MPS: Final = 0.01
_JUMP_M: Final = 2.0
DOUBT_S: Final = 5.0
_BRISK: Final = 0.75
"""The share of its acceleration that a driver who dawdles is left with."""
_CRAWLING_M: Final = 0.5


@kernel
def _surprise(rules: Rules, vehicle: Vehicle, front: float, speed: float) -> int:
    """Compare a reading with what the last step assumed."""
    state, bounds, error = vehicle.state, vehicle.bounds, rules.speed_noise + _TOLERANCE_MPS
    least = state.front_low + min(state.speed_low, speed - error) * rules.step / 2
    most = state.front_high + max(state.speed_high, speed + error) * rules.step
    if not least - _JUMP_M - rules.position_noise < front < most + _JUMP_M + rules.position_noise:
        return JUMPED
    if speed > bounds.high + error and not rules.horizon:
        return TOO_FAST if bounds.action in (LEAVE_ALONE, STEADY) else DISOBEYED
    hardest = state.speed_low - vehicle.spec.emergency_decel * rules.step
    if speed < min(hardest, bounds.low) - error:
        return STOPPED_SHORT
    if speed < bounds.low - error and (bounds.action == PUSH or vehicle.driver.keeps_going):
        return DISOBEYED if bounds.action == PUSH else TOO_SLOW
    return AS_ASSUMED


@kernel
def estimate(rules: Rules, vehicle: Vehicle, position: float, speed: float) -> None:
    """Intersect what a noisy measurement allows with what the last estimate allows."""
    state, spec, action = vehicle.state, vehicle.spec, vehicle.bounds.action
    front = vehicle.route.lane_start + position
    known = not state.fresh and vehicle.authority.heard
    state.surprise = _surprise(rules, vehicle, front, speed) if known else AS_ASSUMED
    front_low, front_high = front - rules.position_noise, front + rules.position_noise
    speed_low, speed_high = max(speed - rules.speed_noise, 0.0), speed + rules.speed_noise
    if not state.fresh and (front_low < front_high or speed_low < speed_high):
        most = state.speed_high + spec.accel * rules.step
        if action in (CAP, BRAKE_HARD, PACE):
            most = vehicle.bounds.high
        loose = INF if rules.horizon else 0.0  # before its gate, a vehicle needs no permit
        low = max(speed_low, state.speed_low - spec.emergency_decel * rules.step)
        high = min(speed_high, most + loose)
        if low <= high:
            speed_low, speed_high = low, high
        least = min(advance(rules, state.speed_low, speed_low), speed_low * rules.step)
        low = max(front_low, state.front_low + least)
        high = min(
            front_high, state.front_high + advance(rules, state.speed_high, speed_high) + loose
        )
        if low <= high:
            front_low, front_high = low, high
    state.crawling = not state.fresh and state.crawl_from < state.front_high + _CRAWLING_M
    state.near_pedestrians, state.to_pedestrians, state.crawl_from = False, INF, INF
    state.pedestrians_at, state.way_at = INF, INF
    state.last_speed = speed_low if state.fresh else state.speed_low
    state.front_low, state.front_high = front_low, front_high
    state.speed_low, state.speed_high = speed_low, speed_high
    if state.fresh:
        state.active, vehicle.driver.doubted_until = True, -INF
    elif state.surprise in (TOO_FAST, TOO_SLOW):  # its driver is not what we took it for
        vehicle.driver.doubted_until = rules.now + DOUBT_S
    elif state.surprise == DISOBEYED and action == PUSH:  # nor is its engine
        spec.sure_accel = min(spec.sure_accel, max(speed_low - state.last_speed, 0.0) / rules.step)


@kernel
def predict(rules: Rules, vehicle: Vehicle, speed_limit: float) -> None:
    """Set the range of the driver's next speed, and how far ahead it lays claim to the road."""
    state, spec, driver = vehicle.state, vehicle.spec, vehicle.driver
    driver.slowest = max(state.speed_low - spec.decel * rules.step, 0.0)
    braking = max(state.speed_high - spec.decel * rules.step, 0.0)
    top = spec.max_speed
    if driver.keeps_limit and rules.now >= driver.doubted_until:
        top = min(top, speed_limit * spec.speed_factor)
    driver.fastest = max(min(state.speed_high + spec.accel * rules.step, top), braking)
    if driver.wish >= 0:
        bounded = max(min(driver.fastest, driver.wish), braking)
        driver.fastest = bounded if driver.bounded_accel else driver.wish
        if not driver.bounded_decel:
            driver.slowest = min(driver.slowest, driver.wish)
    coast = COAST_S + rules.horizon * rules.step
    moving, cruise = state.speed_low >= STANDING_MPS, driver.fastest + spec.accel * coast / 2
    driver.drives_on_to, driver.keeps_going, driver.counted_on = -INF, False, False
    if moving and not spec.equipped:
        stopping = braking_distance(rules, cruise, spec.decel)
        driver.drives_on_to = state.front_high + cruise * coast + stopping
    carry_on(rules, vehicle, cruise)
    driver.claim = stop_point(
        rules,
        vehicle,
        Input(unhindered(vehicle), max(vehicle.backup.goal, driver.drives_on_to), 0.0, spec.decel),
    )
    if moving:
        driver.claim += state.speed_low * CLAIM_S + CLAIM_M
    longer = max(rules.margin - CLAIM_S, 0.0)
    driver.claim += longer * (state.speed_high + spec.accel * rules.margin)
    if (
        vehicle.reservation.time < INF and not rules.paced
    ):  # its reservation counts only once it has a place
        driver.claim = max(driver.claim, vehicle.reservation.line)
    state.fresh = False


@kernel
def lay_trail(world: World, slot: int) -> None:
    """Note where a vehicle is. One that is new is taken to have come at its present speed."""
    rules, state, steps = world.rules[0], world.vehicles[slot].state, world.trails.shape[1]
    for back in range(steps if state.fresh else 1):
        behind = state.speed_high * back * rules.step
        world.trails[slot, (rules.tick - back) % steps] = state.front_low - behind


@kernel
def asked_not_to_yield(rules: Rules, vehicle: Vehicle) -> bool:
    reservation = vehicle.reservation
    return (
        rules.now < vehicle.request.no_yield_until or reservation.under_way or reservation.planned
    )


@kernel
def is_trusted(rules: Rules, vehicle: Vehicle) -> bool:
    """Tell whether a driver can be counted on to keep the rules of the road in this step."""
    overruled = asked_not_to_yield(rules, vehicle) or vehicle.backup.clears
    return vehicle.driver.lawful and not overruled and rules.now >= vehicle.driver.doubted_until


@kernel
def yields(vehicle: Vehicle) -> bool:
    """Tell whether a driver gives way by the rules of the road, and not by a reservation."""
    return vehicle.driver.polite and not vehicle.reservation.planned


@kernel
def time_through(vehicle: Vehicle, line: float, speed_limit: float, place: float) -> float:
    """Estimate when a driver who wastes no time gets to a place. The limit starts at `line`."""
    spec, state = vehicle.spec, vehicle.state
    speed, accel = state.speed_low, max(_BRISK * spec.sure_accel, 0.1)
    top = max(min(speed_limit * spec.speed_factor, spec.max_speed), 0.1)
    distance = max(place - state.front_low, 0.0)
    if speed >= top:
        slowing = min(max(line - state.front_low, 0.0), distance)
        return 2 * slowing / (speed + top) + (distance - slowing) / top
    run_up = min((top * top - speed * speed) / (2 * accel), distance)
    reached = math.sqrt(speed * speed + 2 * accel * run_up)
    return (reached - speed) / accel + (distance - run_up) / top


@kernel
def faces_red(world: World, vehicle: Vehicle, line: float) -> bool:
    """Tell whether a driver obeys a light, at a stop line or before it, that is not green."""
    route = vehicle.route
    return route.signal_line < line + CELL_M and not world.green[route.signal_link]
