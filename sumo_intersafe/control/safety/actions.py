"""From the bounds on a vehicle's next speed to the command that enforces them."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.drivers import asked_not_to_yield
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    as_leader,
    hardest_braking,
    intrusion,
    stop_after_step,
    unhindered,
)
from sumo_intersafe.control.model.records import (
    BRAKE_HARD,
    CAP,
    CLEARING,
    CREEP,
    INF,
    LEAVE_ALONE,
    NO_REASON,
    NONE,
    PACE,
    PUSH,
    RESERVATION,
    REVERSAL,
    STANDING_MPS,
    STEADY,
    Outcome,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.bounds import gentlest, takes_requests, tighten
from sumo_intersafe.geometry.passages import LONG_M

_SETTLING_S: Final = 1.0
_CREEP_MPS: Final = 0.25
"""Below `STANDING_MPS`, so that the vehicle's wait counts on until it is in."""
_ROLLING_MPS: Final = 2.0


@kernel
def _guard_against_emergency_stops(world: World) -> None:
    """Find the drivers whose emergency braking not even that of the next would make up for.

    That is cross traffic that is likely to come close, or a vehicle that is held just off a long
    tail.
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
        at_risk |= second.bounds.held_by == row and first.spec.length > LONG_M and not order.follows
        if order.live and unguarded and at_risk:
            then = hardest_braking(rules, second)
            own = Input(second.bounds.high, then.goal, then.cruise, then.decel)
            if intrusion(world, order, as_leader(first, abrupt), own, 0.0) > SLACK_M:
                first.bounds.steady_for = row


@kernel
def _grant_cap(rules: Rules, vehicle: Vehicle) -> None:
    """Lower a vehicle's next speed on request, but not below what others count on."""
    bounds, request = vehicle.bounds, vehicle.request
    speed = max(request.speed, bounds.low)
    if speed < bounds.high and takes_requests(vehicle) and not bounds.unsafe:
        tighten(rules, vehicle, speed, request.speed_for, request.order)


@kernel
def _keep_rolling(rules: Rules, vehicle: Vehicle) -> bool:
    """Keep a tram from stopping where it would reverse into a junction, if the bounds allow."""
    bounds, state = vehicle.bounds, vehicle.state
    speed = min(max(_ROLLING_MPS, bounds.low), bounds.high)
    slow = state.speed_low - vehicle.spec.decel * rules.step < _ROLLING_MPS
    free = vehicle.driver.wish != 0 and speed > STANDING_MPS and not bounds.unsafe
    if state.front_low < vehicle.route.rolls_until and slow and free:
        bounds.high, bounds.reason = speed, REVERSAL
    return bounds.reason == REVERSAL


@kernel
def _creep(rules: Rules, vehicle: Vehicle, green: bool) -> bool:
    """Push a vehicle on at a crawl, if nothing is near that only its driver would stop for."""
    bounds, state, route = vehicle.bounds, vehicle.state, vehicle.route
    speed = min(_CREEP_MPS, bounds.high, state.speed_low + vehicle.spec.sure_accel * rules.step)
    limit = min(route.throttle_limit, vehicle.driver.free_to, INF if green else route.signal_line)
    clear = stop_after_step(rules, vehicle, speed) < limit
    if vehicle.request.creep and route.admitted and clear and speed >= bounds.low:
        bounds.high, bounds.reason = speed, CREEP
        return True
    return False


@kernel
def _is_steadied(rules: Rules, vehicle: Vehicle) -> bool:
    """Tell whether a driver is kept from braking in an emergency."""
    # A driver who has just been let go may take fright at a foe that it is sure to miss.
    inside = vehicle.route.stop_line < vehicle.state.front_low < vehicle.route.cleared
    let_go = inside and rules.now - vehicle.waiting.last_commanded < _SETTLING_S
    needed = (vehicle.bounds.steady_for != NONE or let_go) and not vehicle.state.near_pedestrians
    return needed or is_steadied_on_request(rules, vehicle)


@kernel
def is_steadied_on_request(rules: Rules, vehicle: Vehicle) -> bool:
    asked = vehicle.reservation.under_way or rules.now < vehicle.request.steady_until
    granted = asked and takes_requests(vehicle) and _may_be_overruled(vehicle)
    return granted and not vehicle.state.near_pedestrians


@kernel
def _may_be_overruled(vehicle: Vehicle) -> bool:
    """Tell whether the orders alone keep a vehicle safe, with no help from its driver."""
    return not vehicle.driver.counted_on and vehicle.driver.claim < vehicle.route.unsupervised


@kernel
def stops_yielding(rules: Rules, vehicle: Vehicle) -> bool:
    """Tell whether a driver is to ignore right of way in the next step."""
    asked = asked_not_to_yield(rules, vehicle)
    return asked and vehicle.driver.polite and _may_be_overruled(vehicle)


@kernel
def _action(rules: Rules, vehicle: Vehicle, green: bool) -> int:
    bounds = vehicle.bounds
    if _keep_rolling(rules, vehicle):
        return PUSH
    _grant_cap(rules, vehicle)
    capped = bounds.held_by != NONE or bounds.reason != NO_REASON
    if bounds.high < (vehicle.backup.speed if bounds.unsafe else 0.0) or (
        capped and bounds.high < gentlest(rules, vehicle) - 1e-9
    ):
        return BRAKE_HARD
    if bounds.pushed_for != NONE or bounds.reason in (CLEARING, CREEP):
        return PUSH
    if capped:
        return PACE if bounds.reason == RESERVATION else CAP
    if not _is_steadied(rules, vehicle):
        return LEAVE_ALONE
    return PUSH if _creep(rules, vehicle, green) else STEADY


@kernel
def choose_actions(world: World) -> None:
    _guard_against_emergency_stops(world)
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active and vehicle.spec.equipped:
            green = world.green[vehicle.route.signal_link]
            vehicle.bounds.action = _action(world.rules[0], vehicle, green)


@kernel
def describe(world: World, slot: int, outcome: Outcome) -> None:
    vehicle = world.vehicles[slot]
    bounds, action = vehicle.bounds, vehicle.bounds.action
    outcome.slot, outcome.action, outcome.wanted = slot, action, unhindered(vehicle)
    for_an_order = action == PUSH and bounds.pushed_for != NONE and bounds.reason != REVERSAL
    outcome.speed, outcome.reason = bounds.low if for_an_order else bounds.high, bounds.reason
    if action != PUSH:  # a backup may be faster than the driver, but only a push follows it
        outcome.speed = min(outcome.speed, vehicle.driver.fastest)
    outcome.unsafe = bounds.unsafe and vehicle.state.speed_high > 0
    row = bounds.pushed_for if action == PUSH else bounds.held_by
    row = bounds.steady_for if action == STEADY else row
    outcome.other, outcome.area = NONE, NONE
    if row != NONE and action != PACE:
        order = world.orders[row]
        outcome.other, outcome.area = order.first + order.second - slot, order.area
