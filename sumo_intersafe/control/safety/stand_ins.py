"""Try a lane change on a stand-in before the vehicle is allowed to make it."""

from typing import Final, NamedTuple

from sumo_intersafe.compiled import entry, kernel
from sumo_intersafe.control.model.motion import SLACK_M, capped, misses_by, unhindered
from sumo_intersafe.control.model.pairs import link
from sumo_intersafe.control.model.records import INF, MAKE_ROOM, NONE, Order
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.bounds import tighten
from sumo_intersafe.control.safety.lane_gate import is_barred, needs_its_lane
from sumo_intersafe.control.safety.orders import reverse, settle
from sumo_intersafe.control.safety.schedule import fit
from sumo_intersafe.geometry.passages import LONG_M

REFUSED: Final = 0
FITS: Final = 1
MADE_ROOM: Final = 2
"""It fits now that some vehicles have been capped."""


class LaneChange(NamedTuple):
    slot: int
    stand_in: int
    """A copy of the vehicle, whose pairs on the new lane are described from `start` to `end`."""
    start: int
    end: int
    may_cap: bool
    """Others may be slowed for it."""
    stranded: bool
    """It must be made even if its orders close a cycle."""
    waits_for_gap: bool
    """SUMO itself keeps it from those behind it on the new lane."""


@kernel
def _holds(world: World, order: Order, by_a_cap: bool) -> bool:
    low, second = world.vehicles[order.first].bounds.low, world.vehicles[order.second]
    if needs_its_lane(order, second):
        return False
    brakes = second.backup.goal == -INF and second.bounds.low <= second.backup.speed
    if by_a_cap and second.spec.equipped and brakes:
        return misses_by(world, order, low, second.backup.speed) <= SLACK_M
    return misses_by(world, order, low, second.bounds.high) <= 0


@kernel
def _has_safe_order(world: World, row: int, change: LaneChange) -> bool:
    if _holds(world, world.orders[row], change.may_cap):
        return change.stranded or not world.orders[row].loose
    if not _holds(world, world.orders[row ^ 1], change.may_cap):
        return False
    reverse(world, row)
    return fit(world, row ^ 1) == NONE or change.stranded


@kernel
def _depth(world: World, order: Order) -> float:
    """Return how far past its stop line an order's second can be after the coming step."""
    vehicle = world.vehicles[order.second]
    return vehicle.state.front_high + unhindered(vehicle) * world.rules[0].step - order.shift


@kernel
def _is_overlooked(world: World, row: int) -> bool:
    """Tell whether SUMO's check of gaps may miss the second as the first changes lane.

    It misses a tail that swings over the stop line. Once the first is past that line, it also
    misses a second who is bound for another exit.
    """
    order = world.orders[row]
    length = world.vehicles[order.second].spec.length
    parts = not order.follows and _depth(world, world.orders[row ^ 1]) > 0
    return parts or length > LONG_M or _depth(world, order) > length


@entry
def accept_lane_change(world: World, change: LaneChange) -> int:
    """Tell whether the stand-in's pairs all get a safe order in the schedule, and drop them again.

    A stranded vehicle notes for whose sake it is refused, for the wait-for graph.
    """
    if is_barred(world, change.slot):
        return REFUSED
    orders, node = world.orders, world.vehicles[change.stand_in].node
    node.first_in, node.first_out = NONE, NONE
    for row in range(change.start, change.end):
        orders[row].fresh, orders[row].live = True, False
        link(world, row)
    for row in range(change.start, change.end if change.waits_for_gap else 0):
        order = orders[row]
        if order.trails and order.first == change.stand_in and not _is_overlooked(world, row):
            order.fresh, orders[row ^ 1].fresh = False, False
    settle(world, change.start, change.end)
    for row in range(change.start, change.end):  # a change is a choice, so it keeps the margin
        orders[row].delay = world.rules[0].delay * orders[row].spaced
    answer, world.vehicles[change.slot].waiting.refused_for = FITS, NONE
    for row in range(change.end - 1, change.start - 1, -1):
        matters = orders[row].live and answer != REFUSED
        if matters and not _has_safe_order(world, row, change):
            if change.stranded:
                other = orders[row].first + orders[row].second - change.stand_in
                world.vehicles[change.slot].waiting.refused_for = other
            answer = REFUSED
    for row in range(change.end - 1, change.start - 1, -1):
        order = orders[row]
        world.vehicles[order.first].node.first_out = order.next_out
        world.vehicles[order.second].node.first_in = order.next_in
        second = world.vehicles[change.slot if order.second == change.stand_in else order.second]
        if answer != REFUSED and order.live and not _holds(world, order, False):
            speed = capped(world, order, min(second.backup.speed, second.bounds.high))
            tighten(world.rules[0], second, speed, MAKE_ROOM, NONE)
            answer = MADE_ROOM
    return answer
