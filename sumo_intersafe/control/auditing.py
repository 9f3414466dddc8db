"""Hand a step's certificate and commands to the audit."""

import math
from collections.abc import Iterator
from itertools import chain

from sumo_intersafe.control.audit.claims import (
    Breach,
    Claim,
    Extreme,
    Mover,
    Precedence,
    Span,
    Walker,
)
from sumo_intersafe.control.audit.cycles import cycles
from sumo_intersafe.control.audit.rollout import contacts, encroachments, strikes, unenforced
from sumo_intersafe.control.model.messages import Command, Course, Decision, Snapshot
from sumo_intersafe.control.model.records import NONE, PUSH, STEADY, Walk
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.geometry.passages import LATERAL_STEP_M
from sumo_intersafe.geometry.paths import drags_on
from sumo_intersafe.rows import for_python, table_over


def _origin(course: Course) -> float:
    """Return where the first of a vehicle's lanes starts."""
    return course.lane_start - sum(lane.length for lane in course.path.lanes[: course.path.here])


def _mover(traffic: Traffic, slot: int, command: Command | None) -> Mover:
    tracked, vehicle = traffic.tracked[slot], traffic.tables.vehicles[slot]
    path, body, state = tracked.course.path, tracked.course.body, vehicle.state
    origin, rules, trail = (
        _origin(tracked.course),
        traffic.tables.rules,
        traffic.tables.world.trails[slot],
    )
    ahead = tracked.course.lane_start - origin
    past = [trail[(rules.tick - back) % len(trail)] - origin for back in range(rules.delay, 0, -1)]
    low, high = vehicle.driver.slowest, vehicle.driver.fastest
    if command and command.action == PUSH:
        low = high = command.speed
    elif command:
        low = min(low, command.speed)
        high = command.speed if command.action != STEADY else high
    rounding = LATERAL_STEP_M if rules.sublanes and not body.tractor else 0.0
    drags = body.drags and not body.tractor
    offsets = [body.offset + drag * drags for drag in drags_on(path.lanes)]
    junctions = {
        known.passage.junction: (ahead + line, ahead + line + known.cleared)
        for line, known in reversed(tracked.itinerary.passages)
        if not known.passage.prospective and origin + ahead + line + known.end > state.front_low
    }
    goal = vehicle.backup.goal - origin
    mover = Mover(
        slot, path.lanes, body.length, body.width - 2 * body.play - rounding, offsets,
        body.tractor > 0, vehicle.spec.sure_accel, vehicle.backup.brake_min,
        Extreme(state.front_low - origin, state.speed_low, low, goal),
        Extreme(state.front_high - origin, state.speed_high, high, goal),
        (vehicle.bounds.low, vehicle.bounds.high), vehicle.backup.cruise, junctions, past,
    )  # fmt: skip
    return _with_permits(traffic, mover, origin) if rules.horizon else mover


def _with_permits(traffic: Traffic, mover: Mover, origin: float) -> Mover:
    """It drives on as far as any permit lets it. Inside a junction, it must have kept to them."""
    vehicle, step = traffic.tables.vehicles[mover.slot], traffic.tables.rules.step
    front, speed, *_ = mover.least
    inside = any(line < front < cleared for line, cleared in mover.junctions.values())
    rest = front + speed * (speed / vehicle.spec.decel - step) / 2
    if not vehicle.authority.heard:
        place, pace = vehicle.authority.steady_front - origin, vehicle.authority.steady_speed
        braked = max(pace - vehicle.spec.decel * step, 0.0)
        mover = mover._replace(as_leader=Extreme(place, pace, braked, -math.inf))
    return mover._replace(
        accel=vehicle.spec.accel, cruise=vehicle.spec.max_speed, verified=(0.0, math.inf),
        most=mover.most._replace(next_speed=math.nan, goal=vehicle.authority.bound - origin),
        overrun=(rest + origin - vehicle.authority.was_bound) if inside else 0.0,
    )  # fmt: skip


def _span(traffic: Traffic, slot: int, line: float, passage: int) -> Span:
    known, line = traffic.conflicts.by_number[passage], line - _origin(traffic.tracked[slot].course)
    return Span(line, line + known.cleared, known.passage.apron)


def _orders(traffic: Traffic) -> Iterator[Precedence]:
    rows = traffic.tables.orders
    for row in range(traffic.tables.ledger.rows):
        order, opposite, spans = rows[row], rows[row ^ 1], None
        if order.live and not (order.loose or order.prospective) and order.first in traffic.tracked:
            if order.area != NONE:
                one, other = (
                    _span(traffic, x.second, x.shift, x.passage) for x in (opposite, order)
                )
                spans = one, other
            yield Precedence(order.first, order.second, spans, order.delay)


def _walkers(snapshot: Snapshot) -> Iterator[Walker]:
    if not snapshot.walks:
        return
    walks = for_python(Walk, table_over(Walk, snapshot.walks.rows))
    for junction, first, last in snapshot.walks.junctions:
        for walk in map(walks.__getitem__, range(first, last)):
            x, y, ux, uy = walk.strip_x, walk.strip_y, walk.strip_ux, walk.strip_uy
            done = max((walk.x - x) * ux + (walk.y - y) * uy, 0.0) if walk.next_to_it else 0.0
            if walk.moving and walk.is_crossing and not walk.gives_way and done < walk.strip_length:
                start, end = (
                    (x + ux * along, y + uy * along) for along in (done, walk.strip_length)
                )
                place = walk.x, walk.y
                yield Walker(junction, place, walk.pace, (start, end), walk.strip_width, walk.opens)


def _is_cut_off(traffic: Traffic, slot: int) -> bool:
    """Tell whether another vehicle has cut in on road that this one was permitted to use."""
    vehicle = traffic.tables.vehicles[slot]
    return vehicle.driver.follows and vehicle.authority.short_of < vehicle.authority.least


def audit(traffic: Traffic, snapshot: Snapshot, decision: Decision) -> Breach | None:
    """Return the first broken condition. What the controller itself calls unsafe is left out."""
    tables, commands = traffic.tables, {command.slot: command for command in decision.commands}
    movers = [
        _mover(traffic, slot, commands.get(slot))
        for slot in traffic.tracked
        if tables.vehicles[slot].spec.equipped and not tables.vehicles[slot].bounds.unsafe
    ]
    orders, walkers = list(_orders(traffic)), list(_walkers(snapshot))
    too_late = {
        frozenset((slot, visit.slot))
        for slot, tracked in traffic.tracked.items()
        for visit in tracked.parted
        if visit in visit.known.roster.visits
    }
    rows = map(tables.orders.__getitem__, range(tables.ledger.rows if tables.rules.horizon else 0))
    followers = {(order.first, order.second) for order in rows if order.live and order.trails}
    too_late |= {frozenset(pair) for pair in followers if _is_cut_off(traffic, pair[1])}
    clock = tables.rules.step, tables.rules.ballistic
    claim = Claim(*clock, movers, orders, walkers, too_late, followers)
    checks = unenforced, contacts, encroachments, strikes, cycles
    return next(chain.from_iterable(check(claim) for check in checks), None)
