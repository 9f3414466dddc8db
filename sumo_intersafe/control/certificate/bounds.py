"""The next speeds after which the certificate still holds, and the command that enforces them."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.backups import set_backup
from sumo_intersafe.control.certificate.motion import (
    SLACK_M,
    fastest_safe,
    hardest_braking,
    misses_by,
    stop_before,
    unhindered,
)
from sumo_intersafe.control.records import (
    BRAKE_HARD,
    CAP,
    INF,
    LEAVE_ALONE,
    NO_REASON,
    NONE,
    PACE,
    PUSH,
    STEADY,
    STOP_LINE,
    TURN,
    Vehicle,
)
from sumo_intersafe.control.world import World


@kernel
def tighten(vehicle: Vehicle, speed: float, reason: int, row: int) -> None:
    """Lower a vehicle's next speed for a proposal, as far as its backup, which is always safe.

    `row` is the order that it is for, if any.
    """
    bounds = vehicle.bounds
    if vehicle.spec.equipped:
        bounds.high, bounds.reason = min(bounds.high, max(speed, vehicle.backup.speed)), reason
        if row != NONE:
            bounds.blocker = row


@kernel
def _push_first(world: World, row: int) -> None:
    """Hold an order's first to its backup, if that spares the second a cap or is the only way."""
    order, step = world.orders[row], world.rules[0].step
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    braking = max(first.state.speed_low - first.spec.decel * step, 0.0)
    floor = first.backup.speed if first.backup.goal > -INF else braking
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
        set_backup(rules, second, -INF, 0.0)
        bounds.low, bounds.pushed_for = second.driver.slowest, NONE
    slowest = min(backup.speed, bounds.high)
    if misses_by(world, order, lead_speed, backup.speed) > SLACK_M:
        bounds.unsafe, slowest = True, hardest_braking(rules, second).speed
    speed = fastest_safe(world, order, slowest, bounds.high, 0.0)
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
    world.ledger[0].swaps, world.ledger[0].driven_out = 0, NONE  # no trial outlasts this
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        bounds = vehicle.bounds
        bounds.low, bounds.high = vehicle.driver.slowest, unhindered(vehicle)
        bounds.blocker, bounds.pushed_for = NONE, NONE
        bounds.unsafe, bounds.reason = False, NO_REASON
        if vehicle.waiting.stop_at < INF and vehicle.backup.goal == -INF:
            speed = stop_before(rules, vehicle, vehicle.waiting.stop_at)
            if speed < bounds.high:
                tighten(vehicle, speed, STOP_LINE, NONE)
    for _ in range(3):
        again = False
        for row in range(world.ledger[0].rows):
            if world.orders[row].live:
                again |= _keep(world, row)
        if not again:
            break


@kernel
def _guard_against_emergency_stops(world: World) -> None:
    """Find the drivers who would endanger cross traffic by braking harder than `decel`."""
    rules = world.rules[0]
    for slot in range(rules.slots):
        world.vehicles[slot].bounds.steady_for = NONE
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        first, speed = world.vehicles[order.first], world.vehicles[order.second].bounds.high
        abrupt = max(first.state.speed_low - first.spec.emergency_decel * rules.step, 0.0)
        unguarded = first.bounds.steady_for == NONE and abrupt < first.bounds.low
        crosses = order.live and not order.trails
        if crosses and unguarded and misses_by(world, order, abrupt, speed) > SLACK_M:
            first.bounds.steady_for = row


@kernel
def _action(vehicle: Vehicle) -> int:
    bounds = vehicle.bounds
    if bounds.unsafe and bounds.high < vehicle.backup.speed:
        return BRAKE_HARD
    if bounds.pushed_for != NONE:
        return PUSH
    if max(vehicle.turn.pace, vehicle.backup.speed) < bounds.high:
        reason = bounds.reason
        tighten(vehicle, vehicle.turn.pace, TURN, NONE)
        bounds.reason = reason
        return PACE
    if bounds.blocker != NONE or bounds.reason != NO_REASON:
        return CAP
    return STEADY if bounds.steady_for != NONE and not vehicle.waiting.wary else LEAVE_ALONE


@kernel
def choose_actions(world: World) -> None:
    _guard_against_emergency_stops(world)
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active and vehicle.spec.equipped:
            vehicle.bounds.action = _action(vehicle)
