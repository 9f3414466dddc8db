"""Ease a driver on who has long waited for something that will not come.

No speed mode ends a wait for room beyond a junction. In a ring of full roads, the junctions are the
only free space left, and one who moves into them lets all the others move up. So does one whom
others are held for. And where other streams take each space that comes free, only one who moves in
gets its turn.

Nor does a mode end a wait inside, behind one whom SUMO takes for a leader and who is held for it.
"""

from collections.abc import Iterator

from sumo_intersafe.control.advice.flow.mutual_waits import NO_GAP_S
from sumo_intersafe.control.model.records import NONE
from sumo_intersafe.control.model.view import View
from sumo_intersafe.geometry.network import Lane, Movement

_AT_THE_LINE_M = 1.5


def _way_in(view: View, slot: int) -> Movement | None:
    """Return the movement of one at a stop line whom no light or railway holds there."""
    state = view.vehicles[slot].state
    for line, passage in view.visits(slot):
        move = None if passage.prospective else passage.movement
        if move and state.front_low <= line < state.front_high + _AT_THE_LINE_M:
            is_open = view.is_green(move) if move.signal else True
            return move if is_open and move.junction.kind != "rail_crossing" else None
    return None


def _moves_up(view: View, lane: Lane) -> bool:
    """Tell whether the last vehicle on a lane has moved lately."""
    vehicles = view.vehicles
    queue = [
        (vehicles[one.slot].state.front_low - one.lane_start, vehicles[one.slot].waiting.stood)
        for one in view.courses()
        if one.path.lane is lane
    ]
    return bool(queue) and min(queue)[1] < NO_GAP_S / 2


def _leads_inside(view: View, slot: int) -> bool:
    """Tell one in a junction who is short of the next line, and comes after nobody in any order."""
    vehicle = view.vehicles[slot]
    route, row = vehicle.route, vehicle.node.first_in
    while row != NONE and not view.orders[row].live:
        row = view.orders[row].next_in
    last_place = min(route.cleared, min(route.next_line, route.dead_end) - _AT_THE_LINE_M)
    inside = route.stop_line < vehicle.state.front_low and vehicle.state.front_high < last_place
    return route.admitted and inside and row == NONE


def _should_creep(view: View, slot: int, awaited: bool) -> bool:
    vehicle, stop = view.vehicles[slot], view.course(slot).stop
    if vehicle.driver.wish == 0 or stop < vehicle.state.front_high + _AT_THE_LINE_M:
        return False
    if move := _way_in(view, slot):
        return awaited or _moves_up(view, move.exit)
    return awaited and _leads_inside(view, slot)


def _is_waited_for(view: View, slot: int) -> bool:
    row = view.vehicles[slot].node.first_out
    while row != NONE and view.vehicles[view.orders[row].second].bounds.held_by != row:
        row = view.orders[row].next_out
    return row != NONE


def find_creepers(view: View, ring: set[int], stalled: list[int]) -> Iterator[int]:
    """Yield those to creep on, of the ones who have stood for very long though we let them go."""
    for slot in stalled:
        vehicle = view.vehicles[slot]
        is_due = vehicle.waiting.stood > NO_GAP_S and vehicle.bounds.held_by == NONE
        if is_due and _should_creep(view, slot, slot in ring or _is_waited_for(view, slot)):
            yield slot
