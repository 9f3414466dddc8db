"""Ease a driver over the line who has long waited for room, where that wait closes a cycle.

No speed mode ends that wait. In a ring of full roads, the junctions are the only free space left,
and one who moves into them lets all the others move up. So does one whom others are held for.
"""

from sumo_intersafe.control.flow.urging import NO_GAP_S
from sumo_intersafe.control.messages import Command, Lookout
from sumo_intersafe.control.records import FULL_RING, NONE, PUSH, STEADY
from sumo_intersafe.control.traffic.visits import Traffic

_CRAWL_MPS = 0.25
"""Below `STANDING_MPS`, so that its wait counts on until it is in."""
_AT_THE_LINE_M = 1.5


def _is_free_to_go(traffic: Traffic, slot: int, lookout: Lookout) -> bool:
    """Tell one at a stop line whom no light, stop, railway or user holds there."""
    vehicle, tracked = traffic.tables.vehicles[slot], traffic.tracked[slot]
    state = vehicle.state
    for _, line, known in tracked.visits:
        move = None if known.passage.prospective else known.passage.movement
        if move and state.front_low <= line < state.front_high + _AT_THE_LINE_M:
            is_open = lookout.is_green(move) if move.signal else True
            wants_to = tracked.course.stop > line and vehicle.driver.wish != 0
            return is_open and wants_to and move.junction.kind != "rail_crossing"
    return False


def nudge(traffic: Traffic, ring: set[int], commands: list[Command], lookout: Lookout) -> None:
    """Turn leave to go into a push, within the speeds that the certificate has verified."""
    for index, (slot, speed, action, wanted, *_) in enumerate(commands):
        overdue = action == STEADY and traffic.tables.vehicles[slot].waiting.stood > NO_GAP_S
        awaited = overdue and (slot in ring or any(one.other == slot for one in commands))
        if awaited and _is_free_to_go(traffic, slot, lookout):
            commands[index] = Command(
                slot, min(speed, _CRAWL_MPS), PUSH, wanted, NONE, NONE, FULL_RING
            )
