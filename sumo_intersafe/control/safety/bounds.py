"""The next speeds after which the certificate still holds."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    as_leader,
    braking_distance,
    capped,
    hardest_braking,
    intrusion,
    least,
    misses_by,
    permit_end,
    set_backup,
    stop_before,
    unhindered,
)
from sumo_intersafe.control.model.records import (
    CLEARING,
    CORNER,
    INF,
    INSIDE_MARGIN,
    NO_REASON,
    NONE,
    OBSTACLE,
    Order,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import accept, try_drop, undo_trial
from sumo_intersafe.control.safety.pedestrians import keep_off_pedestrians


@kernel
def gentlest(rules: Rules, vehicle: Vehicle) -> float:
    return vehicle.state.speed_high - vehicle.spec.decel * rules.step


@kernel
def tighten(rules: Rules, vehicle: Vehicle, speed: float, reason: int, row: int) -> None:
    """Lower a vehicle's next speed, as far as its backup, which is always safe.

    `row` is the order that it is for, if any.
    """
    bounds = vehicle.bounds
    if vehicle.spec.equipped and bounds.reason != CLEARING:
        speed = max(speed, vehicle.backup.speed, gentlest(rules, vehicle) * (reason != CORNER))
        bounds.high, bounds.reason = min(bounds.high, speed), reason
        if row != NONE:
            bounds.held_by = row


@kernel
def takes_requests(vehicle: Vehicle) -> bool:
    """Tell whether advice may slow or steady a vehicle. Its leaders are known a step after that."""
    free = vehicle.driver.sees_leaders and vehicle.state.front_low >= vehicle.route.rolls_until
    return vehicle.state.active and vehicle.spec.equipped and free


@kernel
def _must_slow_for(rules: Rules, vehicle: Vehicle, place: float) -> bool:
    brakes = place < INF and vehicle.backup.goal == -INF
    return brakes and stop_before(rules, vehicle, place) < vehicle.bounds.high


@kernel
def _stop(rules: Rules, vehicle: Vehicle, place: float, reason: int) -> None:
    if _must_slow_for(rules, vehicle, place):
        tighten(rules, vehicle, stop_before(rules, vehicle, place), reason, NONE)


@kernel
def is_out_of_date(world: World) -> bool:
    """Tell whether an accepted change or a requested stop calls for new bounds."""
    found = world.ledger[0].kept_changes > 0
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        found |= vehicle.state.active and _must_slow_for(
            world.rules[0], vehicle, vehicle.request.stop_at
        )
    return found


@kernel
def _brake_for_obstacle(rules: Rules, vehicle: Vehicle) -> None:
    """Brake as hard as can be where `decel` would not do, as a crash is certain otherwise."""
    state, bounds, decel = vehicle.state, vehicle.bounds, vehicle.spec.decel
    if vehicle.backup.goal > -INF:
        set_backup(rules, vehicle, -INF, 0.0, decel)
    rest = state.front_high + braking_distance(rules, state.speed_high, decel)
    if rest > bounds.stop_at + SLACK_M and gentlest(rules, vehicle) > 0:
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
def _needs_hard_braking(world: World, order: Order) -> bool:
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    braking = Input(max(gentlest(world.rules[0], second), 0.0), -INF, 0.0, second.spec.decel)
    return intrusion(world, order, as_leader(first, first.bounds.low), braking, 0.0) > SLACK_M


@kernel
def _sees_its_leader(world: World, row: int) -> bool:
    """Tell whether a follower's own driver can keep the gap after a cut-in, with no message.

    Ordinary braking must be enough: under a speed cap, SUMO brakes no harder than `decel`.
    """
    order = world.orders[row]
    front = world.vehicles[order.first].state.front_low
    on_its_lane = order.area == NONE or order.follows or front <= world.orders[row ^ 1].shift
    follows = order.trails and on_its_lane and world.vehicles[order.second].driver.follows
    return follows and not _needs_hard_braking(world, order)


@kernel
def _cap_second(world: World, row: int) -> None:
    order, rules = world.orders[row], world.rules[0]
    lead_speed, second = world.vehicles[order.first].bounds.low, world.vehicles[order.second]
    bounds, backup = second.bounds, second.backup
    if not second.spec.equipped:
        bounds.held_by = row
        return
    if order.prospective and _needs_hard_braking(world, order) and try_drop(world, row):
        accept(world)
        return
    if backup.goal > -INF and misses_by(world, order, lead_speed, backup.speed) > SLACK_M:
        set_backup(rules, second, -INF, 0.0, second.spec.decel)
        bounds.low, bounds.pushed_for = second.driver.slowest, NONE
        if bounds.reason == CLEARING:
            bounds.reason = NO_REASON
            keep_off_pedestrians(world, order.second)
    slowest = min(backup.speed, bounds.high)
    broken = misses_by(world, order, lead_speed, backup.speed) > SLACK_M
    if broken and rules.horizon and _sees_its_leader(world, row):
        end = permit_end(rules, second, capped(world, order, hardest_braking(rules, second).speed))
        second.authority.short_of = min(second.authority.short_of, end - SLACK_M)
    elif broken:
        bounds.unsafe, slowest = True, hardest_braking(rules, second).speed
    speed = capped(world, order, slowest)
    if speed < bounds.high or bounds.held_by == NONE:
        bounds.high, bounds.held_by = speed, row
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
        bounds.held_by, bounds.pushed_for = NONE, NONE
        bounds.unsafe, bounds.reason, vehicle.authority.short_of = False, NO_REASON, INF
        if bounds.stop_for == OBSTACLE and vehicle.spec.equipped:
            _brake_for_obstacle(rules, vehicle)
        _stop(rules, vehicle, bounds.stop_at, bounds.stop_for)
        if takes_requests(vehicle):
            _stop(rules, vehicle, vehicle.request.stop_at, vehicle.request.stop_for)
        if vehicle.state.near_pedestrians and vehicle.state.active and vehicle.spec.equipped:
            keep_off_pedestrians(world, slot)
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
