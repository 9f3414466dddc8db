"""Before a lawful driver gets a command, see what the rules of the road make certain anyway.

The one behind may be sure to wait at a line, and the one ahead may have nothing to brake for.
"""

from collections.abc import Iterator

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.model.drivers import is_trusted
from sumo_intersafe.control.model.messages import Lookout, WaitingPlace
from sumo_intersafe.control.model.motion import hold_point
from sumo_intersafe.control.model.records import INF, NONE, Rules, Vehicle
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.control.model.world import ROADS_EACH, World

_MOVING_MPS = 2.0
_SAME_M = 0.01
_SLIP_M = 0.05
"""A start that comes as a surprise can still be caught, if a step takes it no further than this."""
_CLEAR_S = 1.0
"""Nothing makes a driver brake that lies beyond its stopping point by this many seconds."""


@kernel
def _keeps_going(world: World, slot: int) -> None:
    """Raise the slowest speed of a driver who is past all waiting and has a free road."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    spec, state, route = vehicle.spec, vehicle.state, vehicle.route
    speed = state.speed_high
    reach = state.front_high + speed * (speed / (2 * spec.decel) + _CLEAR_S) + spec.min_gap
    may_wait = state.front_low < route.last_wait or spec.oncoming
    free_until = min(route.push_limit, route.crossing, route.signal_line, route.next_line)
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
def list_doubts(world: World, slots: Array) -> int:
    """List and count the lawful drivers in an order that calls for a command."""
    count = 0
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        if not (order.live and row in (second.bounds.blocker, first.bounds.pushed_for)):
            continue
        # One who is being braked on its reserve has nothing left for a surprise.
        spent = second.waiting.held and second.backup.decel > second.spec.decel
        if is_trusted(world.rules[0], first) and is_trusted(world.rules[0], second) and not spent:
            _keeps_going(world, order.first)
        for slot in order.first, order.second:
            if is_trusted(world.rules[0], world.vehicles[slot]) and slot not in slots[:count]:
                slots[count] = slot
                count += 1
    return count


def _waiting_places(traffic: Traffic, slot: int, lookout: Lookout) -> Iterator[WaitingPlace]:
    vehicle = traffic.tables.vehicles[slot]
    front = vehicle.state.front_high
    for _, line, known in traffic.tracked[slot].visits:
        move = known.passage.movement
        for place in known.passage.waiting_places if not known.passage.prospective else ():
            if move and line + place >= front:
                has_foe = _has_foe(traffic, slot, line + place, lookout)
                has_stopped = vehicle.waiting.stood_at >= move.sighted_from(line)
                distances = line + place - front, line + place - vehicle.state.front_low
                yield WaitingPlace(move, place > 0, *distances, has_foe, has_stopped)


def _may_slip(rules: Rules, vehicle: Vehicle) -> bool:
    """A margin has no room for a surprise. Nor has a stop that already draws on the reserve."""
    spent = vehicle.state.speed_high > 0 and vehicle.backup.decel > vehicle.spec.decel
    return not (rules.margin or spent) and vehicle.spec.accel * rules.step**2 < _SLIP_M


def _has_foe(traffic: Traffic, slot: int, place: float, lookout: Lookout) -> bool:
    """Tell whether one who has right of way at a place is about to pass, and not yet past.

    A driver may set off before a foe who is inside already. Such a foe counts only where that
    would cost no more than a slip.
    """
    tables, rules = traffic.tables, traffic.tables.rules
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
        is_lawful = foe.driver.lawful and rules.now >= foe.waiting.urged_until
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
        elif move and lookout.has_priority(move):
            return True
    return False


def narrow(traffic: Traffic, slots: list[int], lookout: Lookout) -> None:
    """Lower the fastest speed of each driver who is sure to wait.

    If noise hides whether it stands, only a command keeps its estimate from creeping on.
    """
    for slot in slots:
        vehicle = traffic.tables.vehicles[slot]
        if vehicle.state.speed_low == 0 < vehicle.state.speed_high:
            continue
        for place in _waiting_places(traffic, slot, lookout):
            speed = lookout.waiting_speed(slot, place)
            if vehicle.driver.slowest <= speed < INF:
                vehicle.driver.fastest = min(vehicle.driver.fastest, speed)
                vehicle.driver.minds = True
                break
