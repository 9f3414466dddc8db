"""The next speeds after which the certificate still holds, and the command that enforces them."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    braking_distance,
    capped,
    hardest_braking,
    intrusion,
    least,
    misses_by,
    set_backup,
    stop_before,
    then_backup,
    unhindered,
)
from sumo_intersafe.control.model.records import (
    BRAKE_HARD,
    CAP,
    CLEARING,
    CORNER,
    INF,
    INSIDE_MARGIN,
    LEAVE_ALONE,
    NO_REASON,
    NONE,
    OBSTACLE,
    PACE,
    PUSH,
    STEADY,
    TURN,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import undo_trial
from sumo_intersafe.control.safety.people import keep_off_people
from sumo_intersafe.geometry.passages import LONG_M

_SETTLING_S: Final = 1.0


@kernel
def _gentlest(rules: Rules, vehicle: Vehicle) -> float:
    return vehicle.state.speed_high - vehicle.spec.decel * rules.step


@kernel
def tighten(rules: Rules, vehicle: Vehicle, speed: float, reason: int, row: int) -> None:
    """Lower a vehicle's next speed for a proposal, as far as its backup, which is always safe.

    `row` is the order that it is for, if any.
    """
    bounds = vehicle.bounds
    if vehicle.spec.equipped and bounds.reason != CLEARING:
        speed = max(speed, vehicle.backup.speed, _gentlest(rules, vehicle) * (reason != CORNER))
        bounds.high, bounds.reason = min(bounds.high, speed), reason
        if row != NONE:
            bounds.blocker = row


@kernel
def _brake_for_obstacle(rules: Rules, vehicle: Vehicle) -> None:
    """Brake as hard as can be where `decel` would not do, as a crash is certain otherwise."""
    state, bounds, decel = vehicle.state, vehicle.bounds, vehicle.spec.decel
    if vehicle.backup.goal > -INF:
        set_backup(rules, vehicle, -INF, 0.0, decel)
    rest = state.front_high + braking_distance(rules, state.speed_high, decel)
    if rest > vehicle.waiting.stop_at + SLACK_M and _gentlest(rules, vehicle) > 0:
        bounds.high = hardest_braking(rules, vehicle).speed
        bounds.unsafe, bounds.reason = True, OBSTACLE


@kernel
def _push_first(world: World, row: int) -> None:
    """Hold an order's first to its backup, if that spares the second a cap or is the only way."""
    order = world.orders[row]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    floor = least(world.rules[0], first).speed
    if first.spec.equipped and not first.bounds.unsafe and floor > first.bounds.low:
        enough = not second.waiting.held and misses_by(world, order, floor, second.bounds.high) <= 0
        if enough or misses_by(world, order, first.bounds.low, second.backup.speed) > 0:
            first.bounds.low, first.bounds.pushed_for = floor, row


@kernel
def _cap_second(world: World, row: int) -> None:
    order, rules = world.orders[row], world.rules[0]
    lead_speed, second = world.vehicles[order.first].bounds.low, world.vehicles[order.second]
    bounds, backup = second.bounds, second.backup
    if not second.spec.equipped:
        bounds.blocker = row
        return
    if backup.goal > -INF and misses_by(world, order, lead_speed, backup.speed) > SLACK_M:
        set_backup(rules, second, -INF, 0.0, second.spec.decel)
        bounds.low, bounds.pushed_for = second.driver.slowest, NONE
        if bounds.reason == CLEARING:
            bounds.reason = NO_REASON
            keep_off_people(world, order.second)
    slowest = min(backup.speed, bounds.high)
    if misses_by(world, order, lead_speed, backup.speed) > SLACK_M:
        bounds.unsafe, slowest = True, hardest_braking(rules, second).speed
    speed = capped(world, order, slowest)
    if speed < bounds.high or bounds.blocker == NONE:
        bounds.high, bounds.blocker = speed, row
        bounds.low = min(bounds.low, speed)


@kernel
def _keep(world: World, row: int) -> bool:
    """Bound both speeds as far as an order needs. Tell whether those behind must look again."""
    order = world.orders[row]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if misses_by(world, order, first.bounds.low, second.bounds.high) <= 0:
        return False
    low, goal = second.bounds.low, second.backup.goal
    _push_first(world, row)
    if misses_by(world, order, first.bounds.low, second.bounds.high) > 0:
        _cap_second(world, row)
    return second.bounds.low < low or second.backup.goal < goal


@kernel
def bound_speeds(world: World) -> None:
    """Set every vehicle's range of next speeds so that all orders hold."""
    rules = world.rules[0]
    undo_trial(world)
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        bounds = vehicle.bounds
        bounds.low, bounds.high = vehicle.driver.slowest, unhindered(vehicle)
        bounds.blocker, bounds.pushed_for = NONE, NONE
        bounds.unsafe, bounds.reason = False, NO_REASON
        if vehicle.waiting.stop_for == OBSTACLE and vehicle.spec.equipped:
            _brake_for_obstacle(rules, vehicle)
        if vehicle.waiting.stop_at < INF and vehicle.backup.goal == -INF:
            speed = stop_before(rules, vehicle, vehicle.waiting.stop_at)
            if speed < bounds.high:
                tighten(rules, vehicle, speed, vehicle.waiting.stop_for, NONE)
        if vehicle.state.near_people and vehicle.state.active and vehicle.spec.equipped:
            keep_off_people(world, slot)
        bounds.low = min(bounds.low, bounds.high)  # no order may count on a speed that is forbidden
    for _ in range(3):
        again = False
        for row in range(world.ledger[0].rows):
            if world.orders[row].live:
                again |= _keep(world, row)
        if not again:
            break
    for row in range(world.ledger[0].pair_rows if rules.delay else 0):
        order = world.orders[row]
        if order.live and order.spaced and order.delay < rules.delay and not order.prospective:
            tighten(rules, world.vehicles[order.second], 0.0, INSIDE_MARGIN, row)


@kernel
def _guard_against_emergency_stops(world: World) -> None:
    """Find the drivers whose emergency braking not even that of the next would make up for.

    That is cross traffic that is likely to come close, or one who is held just off a long tail.
    """
    rules = world.rules[0]
    for slot in range(rules.slots):
        world.vehicles[slot].bounds.steady_for = NONE
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        abrupt = max(first.state.speed_low - first.spec.emergency_decel * rules.step, 0.0)
        unguarded = first.bounds.steady_for == NONE and abrupt < first.bounds.low
        sudden = (
            first.state.last_speed - first.state.speed_low > first.spec.decel * rules.step + 1e-3
        )
        at_risk = not order.trails and (sudden or not second.driver.lawful)
        at_risk |= second.bounds.blocker == row and first.spec.length > LONG_M and not order.follows
        if order.live and unguarded and at_risk:
            then = hardest_braking(rules, second)
            own = Input(second.bounds.high, then.goal, then.cruise, then.decel)
            if intrusion(world, order, then_backup(first, abrupt), own, 0.0) > SLACK_M:
                first.bounds.steady_for = row


@kernel
def _action(rules: Rules, vehicle: Vehicle) -> int:
    bounds = vehicle.bounds
    capped = bounds.blocker != NONE or bounds.reason != NO_REASON
    if bounds.high < (vehicle.backup.speed if bounds.unsafe else 0.0) or (
        capped and bounds.high < _gentlest(rules, vehicle) - 1e-9
    ):
        return BRAKE_HARD
    if bounds.pushed_for != NONE or bounds.reason == CLEARING:
        return PUSH
    if bounds.reason == TURN:
        return PACE
    if capped:
        return CAP
    # A driver who has just been let go may take fright at a foe that it is sure to miss.
    inside = vehicle.route.stop_line < vehicle.state.front_low < vehicle.route.cleared
    let_go = inside and rules.now - vehicle.waiting.last_commanded < _SETTLING_S
    pressed = rules.now < vehicle.waiting.pressed_until
    steady = bounds.steady_for != NONE or vehicle.turn.under_way or let_go or pressed
    return STEADY if steady and not vehicle.state.near_people else LEAVE_ALONE


@kernel
def choose_actions(world: World) -> None:
    _guard_against_emergency_stops(world)
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active and vehicle.spec.equipped:
            vehicle.bounds.action = _action(world.rules[0], vehicle)
