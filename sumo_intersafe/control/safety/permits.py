"""Over an imperfect radio, turn the bounds on each vehicle into a permit instead of a command."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import permit_end
from sumo_intersafe.control.model.records import (
    BRAKE_HARD,
    CAP,
    INF,
    LEAVE_ALONE,
    NO_REASON,
    NONE,
    PACE,
    PEDESTRIAN,
    RESERVATION,
    STEADY,
    Outcome,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.actions import describe, is_steadied_on_request, stops_yielding
from sumo_intersafe.control.safety.bounds import takes_requests, tighten
from sumo_intersafe.control.safety.pedestrians import PASSING_MPS, crawls
from sumo_intersafe.rows import Table


@kernel
def _end_of(rules: Rules, vehicle: Vehicle) -> float:
    """To take road back is always safe, as all others allow for the vehicle to brake."""
    bounds, request, authority = vehicle.bounds, vehicle.request, vehicle.authority
    if takes_requests(vehicle) and request.speed < bounds.high and request.speed_for != RESERVATION:
        tighten(rules, vehicle, request.speed, request.speed_for, request.order)
    end = min(permit_end(rules, vehicle, bounds.high), authority.short_of, bounds.stop_at)
    if bounds.unsafe and bounds.high >= vehicle.backup.speed and authority.short_of == INF:
        end = authority.soonest
    return min(end, request.stop_at) if takes_requests(vehicle) and not bounds.unsafe else end


@kernel
def _issue(world: World, slot: int, outcome: Outcome) -> None:
    rules, vehicle = world.rules[0], world.vehicles[slot]
    bounds, request = vehicle.bounds, vehicle.request
    outcome.stop_by = _end_of(rules, vehicle)
    capped = bounds.held_by != NONE or bounds.reason != NO_REASON
    bounds.action = BRAKE_HARD if bounds.unsafe else CAP if capped else LEAVE_ALONE
    describe(world, slot, outcome)
    outcome.speed, outcome.not_yielding = INF, stops_yielding(rules, vehicle)
    if request.speed < INF and request.speed_for == RESERVATION:
        outcome.speed, outcome.action = max(request.speed, 0.0), outcome.action if capped else PACE
    if crawls(vehicle):
        outcome.speed, outcome.action, outcome.reason = (
            min(outcome.speed, PASSING_MPS),
            CAP,
            PEDESTRIAN,
        )
    if outcome.action == LEAVE_ALONE and is_steadied_on_request(rules, vehicle):
        outcome.action = STEADY


@kernel
def issue_permits(world: World, outcomes: Table[Outcome]) -> int:
    """Write and count the permits. An unheard vehicle gets none, as it may have changed course."""
    rules, count = world.rules[0], 0
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        if vehicle.state.active and vehicle.spec.equipped:
            _issue(world, slot, outcomes[count])
            end = outcomes[count].stop_by if vehicle.authority.heard else -INF
            world.permits[slot, rules.tick % rules.horizon] = end
            vehicle.authority.bound = max(vehicle.authority.least, end)
            count += vehicle.authority.heard
    return count
