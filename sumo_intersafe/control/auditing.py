"""Hand a step's certificate and commands to the audit."""

from itertools import chain

from sumo_intersafe.control.audit.claims import Breach, Claim, Extreme, Mover
from sumo_intersafe.control.audit.cycles import cycles
from sumo_intersafe.control.audit.rollout import contacts, unenforced
from sumo_intersafe.control.messages import Command, Decision
from sumo_intersafe.control.records import PUSH, STEADY, Order
from sumo_intersafe.control.traffic.visits import Traffic
from sumo_intersafe.geometry.passages import LATERAL_STEP_M
from sumo_intersafe.rows import for_python


def _mover(traffic: Traffic, slot: int, command: Command | None) -> Mover:
    tracked, vehicle = traffic.tracked[slot], traffic.tables.vehicles[slot]
    path, body, state = tracked.course.path, tracked.course.body, vehicle.state
    ahead = sum(lane.length for lane in path.lanes[: path.here])
    origin = tracked.course.lane_start - ahead
    low, high = vehicle.driver.slowest, vehicle.driver.fastest
    if command and command.action == PUSH:
        low = high = command.speed
    elif command:
        low = min(low, command.speed)
        high = command.speed if command.action != STEADY else high
    rounding = LATERAL_STEP_M if traffic.tables.rules.sublanes and not body.tractor else 0.0
    junctions = {
        known.passage.junction: (ahead + line, ahead + line + known.cleared)
        for line, known in reversed(tracked.itinerary.passages)
        if not known.passage.prospective and origin + ahead + line + known.end > state.front_low
    }
    return Mover(
        slot, path.lanes, body.length, body.width - 2 * body.play - rounding, body.offset,
        body.tractor > 0, vehicle.spec.sure_accel, vehicle.backup.decel,
        Extreme(state.front_low - origin, state.speed_low, low),
        Extreme(state.front_high - origin, state.speed_high, high),
        (vehicle.bounds.low, vehicle.bounds.high), vehicle.backup.goal - origin,
        vehicle.backup.cruise, junctions,
    )  # fmt: skip


def audit(traffic: Traffic, decision: Decision) -> Breach | None:
    """Return the first broken condition. What the controller itself calls unsafe is left out."""
    tables, commands = traffic.tables, {command.slot: command for command in decision.commands}
    movers = [
        _mover(traffic, slot, commands.get(slot))
        for slot in traffic.tracked
        if tables.vehicles[slot].spec.equipped and not tables.vehicles[slot].bounds.unsafe
    ]
    rows, areas = for_python(Order, tables.world.orders), traffic.conflicts.areas
    orders = [
        (order.first, order.second, areas[order.area][0].junction if order.area in areas else None)
        for order in map(rows.__getitem__, range(tables.ledger.rows))
        if order.live and not (order.loose or order.prospective)
    ]
    claim = Claim(tables.rules.step, tables.rules.ballistic, movers, orders)
    return next(chain(unenforced(claim), contacts(claim), cycles(claim)), None)
