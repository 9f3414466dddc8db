"""Find the vehicles that would not be safe on a lane beside their own.

A driver who changes lane tells nobody beforehand. So only a vehicle that would have a safe order
with everyone on either neighbouring lane is left free to; any other needs permission for a change.

SUMO cannot permit a change to one side only. Outside a junction, and under sublanes, a driver with
permission is taken to go the way that it wished a step before. Three changes escape the gate: those
ahead of a blue light, which sets other drivers' modes in mid-step; the first towards an
`arrivalLane`, which TraCI shows only from inside the last junction; and the return of an overtaking
vehicle, which SUMO makes inside a junction whoever is there.
"""

from typing import Final

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.model.motion import (
    Input,
    as_follower,
    as_leader,
    hold_point,
    intrusion,
    stop_after_step,
)
from sumo_intersafe.control.model.pairs import bucket
from sumo_intersafe.control.model.records import (
    FREE,
    INF,
    LOCKED,
    NONE,
    STANDING_MPS,
    STRANDED,
    Order,
    Prospect,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import PROSPECTS_EACH, ROADS_EACH, World
from sumo_intersafe.geometry.passages import LONG_M, TAIL_CORNER_M

UNMEASURED: Final = -2
_SWING_M: Final = 1.0
_LANE_M: Final = 3.6
_ROUNDING_M: Final = 0.3
"""A hold line keeps a follower this far off a tail: the clearance, and its cells."""
_SAME_M: Final = 0.01
_LONG_S: Final = 30.0
"""By then, those nearby are waiting for the vehicle to go."""
_WALKING_MPS: Final = 2.0


@kernel
def _is_near(vehicle: Vehicle, rest: float, prospect: Prospect) -> bool:
    start = vehicle.route.lane_start
    return rest > start + prospect.begins and vehicle.state.front_low < start + prospect.ends


@kernel
def _holds(world: World, pattern: int, first: int, second: int, lines: tuple[float, float]) -> bool:
    order = world.orders[world.ledger[0].rows]  # a spare row
    world.orders[world.ledger[0].rows] = world.patterns[pattern]
    order.first, order.second, order.start, order.shift = (
        first,
        second,
        order.start + lines[0],
        lines[1],
    )
    lead, vehicle = world.vehicles[first], world.vehicles[second]
    own = as_follower(world.rules[0], vehicle, vehicle.bounds.high)
    if vehicle.driver.lawful and vehicle.spec.equipped and own.goal == -INF:
        own = Input(own.speed, -INF, 0.0, vehicle.spec.reserve_decel)
    return intrusion(world, order, as_leader(lead, lead.bounds.low), own, 0.0) <= 0


@kernel
def needs_its_lane(order: Order, other: Vehicle) -> bool:
    """Tell whether an order counts on a driver not having to brake for a cut-in."""
    return order.follows and other.driver.keeps_going


@kernel
def _furthest(rules: Rules, vehicle: Vehicle) -> float:
    """Return the furthest that a vehicle's front can be after the next step.

    Over a radio, look ahead until a permit that is sent now runs out.
    """
    speed, longer = vehicle.bounds.high, max(rules.horizon - 1, 0) * rules.step
    front = vehicle.state.front_high + speed * rules.step
    return front + (speed + vehicle.spec.accel * (longer + rules.step) / 2) * longer


@kernel
def _sumo_keeps_apart(
    rules: Rules, order: Order, one: Vehicle, own: Prospect, other: Vehicle, its_line: float
) -> bool:
    """SUMO keeps a gap to those on the new lane. It misses a tail that swings, or has left.

    Once wholly inside the junction, it also misses a vehicle that has begun to turn off. Past a
    junction that is shorter than the body, it misses one at the line, on whom the tail would land.

    A stand-in trusts that gap less. Its bounds here would double the lane changes that ordinary
    drivers lose at a step of 1 s.
    """
    line = one.route.lane_start + own.line
    depth, its_depth = _furthest(rules, one) - line, _furthest(rules, other) - its_line
    before = max(depth, its_depth) <= 0
    in_sight = order.follows or its_depth < (other.spec.length if depth < one.spec.length else 0.0)
    short = max(one.spec.length, other.spec.length) <= LONG_M
    changes_at = max(one.state.front_low - one.route.lane_start, own.since)
    is_out = changes_at > own.line + own.length - _SAME_M
    reaches_back = changes_at - own.line < one.spec.length + _SWING_M
    if is_out and reaches_back and other.state.front_low <= its_line:
        return False
    merged = order.follows and is_out
    return (order.trails and before) or (short and (merged or (order.trails and in_sight)))


@kernel
def _is_squeezed(
    world: World, pattern: int, one: Vehicle, line: float, other: Vehicle, its_line: float
) -> bool:
    """Tell whether the least gap along a way through is too small for the two bodies on it.

    SUMO gives all lanes of a turn one length, so the inner ones are drawn shorter than they are.
    In `pattern`, the other goes first.
    """
    depth, its_depth = one.state.front_low - line, other.state.front_low - its_line
    leads = depth > its_depth
    order, front = world.patterns[pattern ^ leads], max(depth, its_depth)
    lead, follower = (one, other) if leads else (other, one)
    nearest = front - lead.spec.length - follower.spec.min_gap
    in_line = order.trails and order.follows and nearest > 0
    return in_line and hold_point(world.pool, order, front) < nearest - _ROUNDING_M


@kernel
def _gets_on_with(world: World, slot: int, own: Prospect, other: int, its: Prospect) -> int:
    """Return 1 if some order is safe, 0 if neither is, or UNMEASURED."""
    at = bucket(world.pattern_keys, its.passage, own.passage)
    if world.pattern_keys[at] == 0:
        return UNMEASURED
    pattern, one, two = world.pattern_rows[at], world.vehicles[slot], world.vehicles[other]
    line, its_line = one.route.lane_start + own.line, two.route.lane_start + its.line
    if pattern == NONE:
        return 1
    order = world.patterns[pattern]
    # SUMO's gap is one that the other must brake for, which would spoil a backup that drives on.
    needs_the_lane = needs_its_lane(order, two) or (order.follows and two.backup.goal > -INF)
    minded = not needs_the_lane and _sumo_keeps_apart(
        world.rules[0], order, one, own, two, its_line
    )
    if minded and not _is_squeezed(world, pattern, one, line, two, its_line):
        return 1
    if _holds(world, pattern, other, slot, (its_line, line)):
        return 1
    # A vehicle that is held and then goes first may close a cycle, which only a stand-in shows.
    may_lead = one.bounds.held_by == NONE and not needs_the_lane
    return int(may_lead and _holds(world, pattern ^ 1, slot, other, (line, its_line)))


@kernel
def _is_inside(world: World, slot: int) -> bool:
    """Tell whether a vehicle's front is in a junction, or may be after the next step."""
    vehicle = world.vehicles[slot]
    route, state = vehicle.route, vehicle.state
    front = _furthest(world.rules[0], vehicle)
    inside = front > route.stop_line and state.front_low < route.cleared - vehicle.spec.length
    return route.lane_count > 1 and (inside or front > route.next_visit)


@kernel
def is_barred(world: World, slot: int) -> bool:
    """Tell whether no lane change can be checked now, so that none is permitted.

    Pedestrians are known only along a vehicle's own way, so none may be near. And SUMO moves a
    vehicle on before it moves it over, so one that enters a new lane would swing its tail, which no
    stand-in shows. Neither holds for a vehicle that stands and edges over by sublanes, and it may
    be stuck until it has. Under a margin, no order would keep others off the ground in a junction
    that a vehicle has left sideways.
    """
    rules, vehicle = world.rules[0], world.vehicles[slot]
    route, state = vehicle.route, vehicle.state
    if rules.sublanes and state.speed_high < STANDING_MPS:
        return False
    if rules.delay and route.in_company and _is_inside(world, slot):
        return True
    rest = stop_after_step(rules, vehicle, vehicle.bounds.high)
    stopping = 2 * rules.step + vehicle.bounds.high / vehicle.spec.decel
    closing = rest - state.front_low + _WALKING_MPS * stopping
    if state.to_pedestrians < _LANE_M + (closing if vehicle.waiting.stood < _LONG_S else 0.0):
        return True
    lane_end = route.lane_start + world.roads[slot * ROADS_EACH + 1].start
    moves_on = _furthest(rules, vehicle) > lane_end
    row = vehicle.node.first_out if route.lane_count > 1 and moves_on else NONE
    while row != NONE:
        order = world.orders[row]
        second = world.vehicles[order.second]
        front = _furthest(rules, second)
        close = front + _SWING_M > hold_point(world.pool, order, state.front_low)
        if order.live and not order.trails and close:
            return True
        row = order.next_out
    return False


@kernel
def would_return_under_a_tail(world: World, slot: int) -> bool:
    """Tell whether a vehicle that overtakes is at the line while a tail reaches back over it."""
    vehicle = world.vehicles[slot]
    front = _furthest(world.rules[0], vehicle)
    row = vehicle.node.first_in if vehicle.spec.oncoming else NONE
    while row != NONE:
        order = world.orders[row]
        if order.live and order.trails and order.area != NONE:
            first = world.vehicles[order.first]
            depth = first.state.front_low - world.orders[row ^ 1].shift
            at_the_line = vehicle.state.front_low <= order.shift < front + TAIL_CORNER_M
            if at_the_line and 0 < depth < first.spec.length + TAIL_CORNER_M:
                return True
        row = order.next_in
    return False


@kernel
def list_near(world: World) -> None:
    """List, by junction, the passages that vehicles are on or cannot stop short of."""
    world.first_near[:] = NONE
    for slot in range(world.rules[0].slots - 1, -1, -1):
        vehicle, first = world.vehicles[slot], slot * PROSPECTS_EACH
        if not (vehicle.state.active and vehicle.route.in_company):
            continue
        rest = stop_after_step(world.rules[0], vehicle, vehicle.bounds.high)
        for row in range(first + vehicle.route.prospects - 1, first - 1, -1):
            prospect = world.prospects[row]
            if not prospect.beside and _is_near(vehicle, rest, prospect):
                prospect.next_near = world.first_near[prospect.junction]
                world.first_near[prospect.junction] = row


@kernel
def _is_left_to_sumo(
    rules: Rules, one: Vehicle, own: Prospect, other: Vehicle, its: Prospect
) -> bool:
    """Over a radio, tell whether the other vehicle stays behind at its present speed.

    SUMO's gap check sees such a follower. Our check is cautious, and over a radio its refusal is
    final. So a queue behind would keep the vehicle in its lane for good.
    """
    front = other.state.front_high + other.state.speed_low * rules.horizon * rules.step
    depth = one.state.front_high - one.route.lane_start - own.line
    return rules.horizon > 0 and front - other.route.lane_start - its.line < depth


@kernel
def may_change_unasked(world: World, slot: int, rest: float, wanted: Array) -> int:
    """Return 1 or 0; or UNMEASURED, with the two passages that must be measured in `wanted`."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    front = _furthest(rules, vehicle)
    for index in range(vehicle.route.prospects):
        own = world.prospects[slot * PROSPECTS_EACH + index]
        possible = own.beside and front >= vehicle.route.lane_start + own.since
        row = world.first_near[own.junction] if possible and _is_near(vehicle, rest, own) else NONE
        while row != NONE:
            its, other = world.prospects[row], row // PROSPECTS_EACH
            skipped = _is_left_to_sumo(rules, vehicle, own, world.vehicles[other], its)
            answer = 1 if other == slot or skipped else _gets_on_with(world, slot, own, other, its)
            if answer != 1:
                wanted[0], wanted[1] = its.passage, own.passage
                return answer
            row = its.next_near
    return 1


@kernel
def _in_zone(vehicle: Vehicle, rest: float) -> bool:
    return rest > vehicle.route.lock_from and vehicle.state.front_low < vehicle.route.lock_to


@kernel
def rule_for_needed_change(world: World, slot: int, unmeasured: Array) -> int:
    """Over a radio, judge a lane change that a vehicle's route needs. Answer as `lane_rule` does.

    Near a junction, the vehicle's onboard unit forbids other lane changes by itself.
    """
    vehicle = world.vehicles[slot]
    rest = stop_after_step(world.rules[0], vehicle, vehicle.bounds.high)
    must_change = vehicle.route.best_lane_offset != 0
    if not (must_change and vehicle.route.in_company and _in_zone(vehicle, rest)):
        return FREE
    answer = may_change_unasked(world, slot, rest, unmeasured)
    return UNMEASURED if answer == UNMEASURED else FREE if answer else LOCKED


@kernel
def lane_rule(world: World, slot: int, unmeasured: Array) -> int:
    """Return what a vehicle may do about lanes; or UNMEASURED, as `may_change_unasked` does."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    route, overdue = vehicle.route, vehicle.waiting.overdue
    rest = stop_after_step(rules, vehicle, vehicle.bounds.high)
    at_its_end = route.best_lane_offset != 0 and route.dead_end - rest < vehicle.spec.length
    in_zone = _in_zone(vehicle, rest)
    if (in_zone and is_barred(world, slot)) or (
        vehicle.driver.blue_light and overdue and at_its_end
    ):
        return LOCKED
    if would_return_under_a_tail(world, slot):
        return LOCKED
    if not (in_zone and (route.in_company or (overdue and (rules.sublanes or at_its_end)))):
        return FREE
    if route.always_locked or vehicle.driver.steered or vehicle.driver.blue_light:
        return LOCKED
    answer = may_change_unasked(world, slot, rest, unmeasured)
    if answer == 1:
        return STRANDED if overdue and route.best_lane_offset != 0 else FREE
    return UNMEASURED if answer == UNMEASURED else LOCKED
