"""Before a lawful driver gets a command, see what the rules of the road make certain anyway.

The one behind may be sure to wait at a line, and the one ahead may have nothing to brake for.

A driver is sure to wait at a red light, at a stop sign where it has not yet stood, and for a foe
with right of way who is about to enter. It keeps going on a free road past its last waiting place.
This is counted on for one step only. A driver who does otherwise is a surprise: it is doubted for
a few seconds, and its backup uses the rest of its braking.
"""

import math
from collections.abc import Iterator

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.model.drivers import CLAIM_M, DOUBT_S, is_trusted
from sumo_intersafe.control.model.messages import UNKNOWN_LIGHT
from sumo_intersafe.control.model.model import Model
from sumo_intersafe.control.model.motion import (
    hold_point,
    soonest_stop,
    stop_after_step,
    unhindered,
)
from sumo_intersafe.control.model.records import INF, NONE, SHORT_OF_A_LINE_M, Rules, Vehicle
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.geometry.network import Movement

_MOVING_MPS = 2.0
_SAME_M = 0.01
_SLIP_M = 0.05
"""A start that comes as a surprise can still be caught, if a step takes it no further than this."""
_CLEAR_S = 1.0
"""Nothing makes a driver brake that lies beyond its stopping point by this many seconds."""
_CLOSED, _STOP_SIGNS, _MINOR = "ruyY", "sw", "m=gos"
_YELLOW_DECEL = 3.0
"""A driver whose `decel` is lower brakes this hard for a light, and so brakes later."""
_ROUNDING_MPS = 1e-3


@kernel
def _keeps_going(world: World, slot: int) -> None:
    """Raise the slowest speed of a driver who is past all waiting and has a free road."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    spec, state, route = vehicle.spec, vehicle.state, vehicle.route
    speed = state.speed_high
    reach = state.front_high + speed * (speed / (2 * spec.decel) + _CLEAR_S) + spec.min_gap
    # A driver whom we sent in before its turn may yet brake for a foe who had entered first.
    sent_in = max(rules.now - DOUBT_S, 0.0) < vehicle.request.no_yield_until
    may_wait = state.front_low < route.last_wait or spec.oncoming or sent_in
    free_until = min(route.throttle_limit, route.crossing, route.signal_line, route.next_line)
    if may_wait or reach > min(free_until, vehicle.driver.free_to):
        return
    row, limit = vehicle.node.first_in, spec.max_speed
    while row != NONE:
        order = world.orders[row]
        lead = world.vehicles[order.first]
        rest = lead.state.front_low + lead.driver.slowest**2 / (2 * lead.spec.decel)
        faces = lead.spec.oncoming and not order.trails  # whoever is to go first, it brakes
        if faces or (order.live and hold_point(world.pool, order, rest) < reach):
            return
        row = order.next_in
    for index in range(route.lane_count):
        road = world.roads[slot * ROADS_EACH + index]
        if route.lane_start + road.start < reach:
            if road.signed:
                return
            limit = min(limit, world.speed_limits[road.lane] * spec.speed_factor)
    steady = min(state.speed_low, limit - spec.dawdle * rules.step)
    unhindered = speed > _MOVING_MPS / 2 and speed >= min(
        state.last_speed, limit - spec.dawdle * rules.step
    )
    if unhindered and steady > vehicle.driver.slowest:
        vehicle.driver.slowest, vehicle.driver.keeps_going = steady, True


@kernel
def _nears_no_waiting(rules: Rules, vehicle: Vehicle) -> bool:
    """Tell a lawful driver who could commit itself to a junction that is no place to wait."""
    route, state = vehicle.route, vehicle.state
    if not (state.active and route.admitted and route.no_waiting and route.in_company):
        return False
    rest = stop_after_step(rules, vehicle, vehicle.bounds.high)
    return soonest_stop(rules, vehicle) <= route.stop_line < rest and is_trusted(rules, vehicle)


@kernel
def list_doubts(world: World, slots: Array) -> int:
    """List and count the lawful drivers who are about to get a command."""
    count = 0
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        if not (order.live and row in (second.bounds.held_by, first.bounds.pushed_for)):
            continue
        # A vehicle that is being braked on its reserve has nothing left for a surprise.
        spent = second.waiting.held and second.backup.brake_max > second.spec.decel
        if is_trusted(world.rules[0], first) and is_trusted(world.rules[0], second) and not spent:
            _keeps_going(world, order.first)
        for slot in order.first, order.second:
            if is_trusted(world.rules[0], world.vehicles[slot]) and slot not in slots[:count]:
                slots[count] = slot
                count += 1
    for slot in range(world.rules[0].slots):
        if _nears_no_waiting(world.rules[0], world.vehicles[slot]) and slot not in slots[:count]:
            slots[count] = slot
            count += 1
    return count


@kernel
def list_giving_way(world: World, slots: Array) -> int:
    """List and count the lawful drivers who near a stop line at which a moving foe has priority."""
    count = 0
    for row in range(world.ledger[0].pair_rows):
        order, line = world.orders[row], world.orders[row ^ 1].shift
        minor, foe = world.vehicles[order.first], world.vehicles[order.second]
        nears = minor.state.front_low <= line < minor.driver.claim + CLAIM_M
        waits = nears and minor.driver.lawful and abs(order.waits_at - line) < _SAME_M
        comes = foe.state.front_low <= order.shift and unhindered(foe) >= _MOVING_MPS
        if waits and comes and order.first not in slots[:count]:
            slots[count] = order.first
            count += 1
    return count


def stop_speed(rules: Rules, decel: float, speed: float, distance: float) -> float:
    """Return the highest next speed that SUMO gives a driver who is to stop within a distance.

    That is infinity where the formula does not bound it.
    """
    drop = decel * rules.step
    if rules.ballistic:
        room = distance - speed * rules.step / 2
        return math.sqrt(2 * decel * room + (drop / 2) ** 2) - drop / 2 if room >= 0 else INF
    steps = math.floor(math.sqrt(0.25 + 2 * distance / (drop * rules.step)) - 0.5)
    return steps * drop + (distance / rules.step - drop * steps * (steps + 1) / 2) / (steps + 1)


def _waits(model: Model, slot: int, move: Movement, line: float, place: float, letter: str) -> bool:
    """Tell whether a driver is sure to wait at a place, which is its stop line or lies beyond it.

    `letter` is the state of the stop line.
    """
    vehicle = model.tables.vehicles[slot]
    unsighted = place - vehicle.state.front_high > move.visibility
    if place > line:
        known = letter != UNKNOWN_LIGHT
        return known and ((unsighted and letter in "g=s") or _has_foe(model, slot, place))
    has_stopped = vehicle.waiting.stood_at >= move.sighted_from(line)
    if letter in _CLOSED or (letter in _STOP_SIGNS and not has_stopped):
        return True
    if letter not in _MINOR or len(move.via) != 1:
        return False
    # A foe counts only if it has claimed the way, which it does not before a full exit.
    claimed = (slot, move.via[0].id) in model.closed_links
    return unsighted or (claimed and _has_foe(model, slot, place))


def _waiting_places(model: Model, slot: int) -> Iterator[float]:
    """Yield the places ahead at which a driver is sure to wait, whatever its light does next."""
    front = model.tables.vehicles[slot].state.front_high
    for _, line, known in model.traffic.tracked[slot].visits:
        move = None if known.passage.prospective else known.passage.movement
        for place in (line + depth for depth in known.passage.waiting_places):
            if move and place >= front:
                letters = model.lights.letters(move)
                if all(_waits(model, slot, move, line, place, letter) for letter in letters):
                    yield place


def _may_slip(rules: Rules, vehicle: Vehicle) -> bool:
    """A margin has no room for a surprise. Nor has a stop that already draws on the reserve."""
    spent = vehicle.state.speed_high > 0 and vehicle.backup.brake_max > vehicle.spec.decel
    return not (rules.margin or spent) and vehicle.spec.accel * rules.step**2 < _SLIP_M


def _has_foe(model: Model, slot: int, place: float) -> bool:
    """Tell whether a vehicle that has right of way at a place is about to pass, and not yet past.

    A driver may set off before a foe who is inside already. Such a foe counts only where that
    would cost no more than a slip.
    """
    traffic, tables, rules = model.traffic, model.tables, model.tables.rules
    may_slip = _may_slip(rules, tables.vehicles[slot])
    orders, row = tables.orders, tables.vehicles[slot].node.first_in
    while row != NONE:
        order, opposite = orders[row], orders[row ^ 1]
        row = order.next_in
        stands = order.area != NONE and (order.live or opposite.live)
        stands = stands and order.first in traffic.tracked
        if not (stands and abs(opposite.waits_at - place) < _SAME_M):
            continue
        foe, line = tables.vehicles[order.first], opposite.shift
        speed, front = foe.state.speed_low, foe.state.front_high
        is_lawful = foe.driver.lawful and rules.now >= foe.request.no_yield_until
        may_wait = max(front, line + _SAME_M) <= foe.route.last_wait
        if not is_lawful or speed < _MOVING_MPS or may_wait:
            continue
        rest = front + speed * (speed / (2 * foe.spec.decel) + rules.step)
        if rest < line + tables.world.pool[opposite.table]:  # it could yet give way
            continue
        visits = traffic.tracked[order.first].visits
        move = next((v.known.passage.movement for v in visits if v.line == line), None)
        if move and front > line:  # only a driver inside the junction still waits for it
            if may_slip and place > order.shift + _SAME_M and front < line + move.length:
                return True
        elif move and model.lights.has_priority(move):
            return True
    return False


def narrow(model: Model, slots: list[int]) -> None:
    """Lower the fastest speed of each driver who is sure to wait.

    If noise hides whether it stands, only a command keeps its estimate from creeping on.
    """
    for slot in filter(model.traffic.tracked.__contains__, slots):
        vehicle = model.tables.vehicles[slot]
        state, decel = vehicle.state, vehicle.spec.decel
        if state.speed_low == 0 < state.speed_high or decel < _YELLOW_DECEL:
            continue
        for place in _waiting_places(model, slot):
            distance = max(place - state.front_low - SHORT_OF_A_LINE_M, 0.0)
            speed = stop_speed(model.tables.rules, decel, state.speed_low, distance) + _ROUNDING_MPS
            if vehicle.driver.slowest <= speed < INF:
                vehicle.driver.fastest = min(vehicle.driver.fastest, speed)
                vehicle.driver.counted_on, vehicle.driver.drives_on_to = True, -INF
                break
