"""Ease a driver on who has long waited for something that will not come.

No speed mode ends a wait for room beyond a junction. In a ring of full roads, the junctions are the
only free space left, and one who moves into them lets all the others move up. So does one whom
others are held for. And where other streams take each space that comes free, only one who moves in
gets its turn.

Nor does a mode end a wait inside, behind one whom SUMO takes for a leader and who is held for it.
"""

from sumo_intersafe.control.advice.flow.urging import NO_GAP_S
from sumo_intersafe.control.model.messages import Command, Lookout
from sumo_intersafe.control.model.records import FULL_RING, NONE, PUSH, STEADY
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.geometry.network import Lane, Movement

_CRAWL_MPS = 0.25
"""Below `STANDING_MPS`, so that its wait counts on until it is in."""
_AT_THE_LINE_M = 1.5


def _way_in(traffic: Traffic, slot: int, lookout: Lookout) -> Movement | None:
    """Return the movement of one at a stop line whom no light or railway holds there."""
    state = traffic.tables.vehicles[slot].state
    for _, line, known in traffic.tracked[slot].visits:
        move = None if known.passage.prospective else known.passage.movement
        if move and state.front_low <= line < state.front_high + _AT_THE_LINE_M:
            is_open = lookout.is_green(move) if move.signal else True
            return move if is_open and move.junction.kind != "rail_crossing" else None
    return None


def _moves_up(traffic: Traffic, lane: Lane) -> bool:
    """Tell whether the last vehicle on a lane has moved lately."""
    vehicles = traffic.tables.vehicles
    queue = [
        (vehicles[slot].state.front_low - one.course.lane_start, vehicles[slot].waiting.stood)
        for slot, one in traffic.tracked.items()
        if one.course.path.lane is lane
    ]
    return bool(queue) and min(queue)[1] < NO_GAP_S / 2


def _leads_inside(traffic: Traffic, slot: int) -> bool:
    """Tell one in a junction who is short of the next line, and comes after nobody in any order."""
    tables, vehicle = traffic.tables, traffic.tables.vehicles[slot]
    route, row = vehicle.route, vehicle.node.first_in
    while row != NONE and not tables.orders[row].live:
        row = tables.orders[row].next_in
    last_place = min(route.cleared, min(route.next_line, route.dead_end) - _AT_THE_LINE_M)
    inside = route.stop_line < vehicle.state.front_low and vehicle.state.front_high < last_place
    return route.admitted and inside and row == NONE


def _needs_a_nudge(traffic: Traffic, slot: int, awaited: bool, lookout: Lookout) -> bool:
    vehicle, stop = traffic.tables.vehicles[slot], traffic.tracked[slot].course.stop
    if vehicle.driver.wish == 0 or stop < vehicle.state.front_high + _AT_THE_LINE_M:
        return False
    if move := _way_in(traffic, slot, lookout):
        return awaited or _moves_up(traffic, move.exit)
    return awaited and _leads_inside(traffic, slot)


def nudge(traffic: Traffic, ring: set[int], commands: list[Command], lookout: Lookout) -> None:
    """Turn leave to go into a push, within the speeds that the certificate has verified."""
    for index, (slot, speed, action, wanted, *_) in enumerate(commands):
        if action != STEADY or traffic.tables.vehicles[slot].waiting.stood <= NO_GAP_S:
            continue
        awaited = slot in ring or any(one.other == slot for one in commands)
        if _needs_a_nudge(traffic, slot, awaited, lookout):
            commands[index] = Command(
                slot, min(speed, _CRAWL_MPS), PUSH, wanted, NONE, NONE, FULL_RING
            )
