"""Try a lane change on a stand-in before the vehicle is allowed to make it."""

from typing import Final

from sumo_intersafe.compiled import Record, entry, kernel
from sumo_intersafe.control.certificate.motion import fastest_safe, misses_by
from sumo_intersafe.control.certificate.orders import index_arc
from sumo_intersafe.control.certificate.schedule import fit, swap
from sumo_intersafe.control.flow.urging import urge
from sumo_intersafe.control.ordering.repairs import settle
from sumo_intersafe.control.world import INF, NONE, SLACK_M, World
from sumo_intersafe.geometry.passages import LONG_M

REFUSED: Final = 0
FITS: Final = 1
MADE_ROOM: Final = 2
"""It fits now that some cars have been capped."""
STRANDED_S: Final = 3.0
_SLOW_MPS: Final = 5.0


@kernel
def _holds(world: World, arc: Record, by_a_cap: bool) -> bool:
    first, second = world.cars[arc.first], world.cars[arc.second]
    if by_a_cap and second.equipped and second.goal == -INF and second.low <= second.keep:
        return misses_by(world, arc, first.low, second.keep) <= SLACK_M
    return misses_by(world, arc, first.low, second.high) <= 0


@kernel
def _has_safe_order(world: World, row: int, by_a_cap: bool, stranded: bool) -> bool:
    if _holds(world, world.arcs[row], by_a_cap):
        return stranded or not world.arcs[row].loose
    if not _holds(world, world.arcs[row ^ 1], by_a_cap):
        return False
    swap(world, row)
    return fit(world, row ^ 1) == NONE or stranded


@kernel
def _swings_back(world: World, arc: Record) -> bool:
    """Tell whether the second's tail may swing over its stop line, which SUMO does not see."""
    car = world.cars[arc.second]
    rear = car.s_high + car.free * world.clock[0].step - car.length
    return bool(car.length > LONG_M or rear > arc.shift)


@entry
def stand_in_fits(
    world: World, slot: int, stand_in: int, rows: tuple[int, int], gap: bool, forced: bool
) -> int:
    """Tell whether the stand-in's new pairs all get a safe order in the schedule. Drop them.

    A change must hold nobody back, unless the route needs it and the driver sees a `gap` or is
    stranded. Those who stand in the way of a stranded car are urged on. A `forced` change has no
    check but this one.
    """
    car, (start, end) = world.cars[stand_in], rows
    car.first_in, car.first_out = NONE, NONE
    for row in range(start, end):
        index_arc(world, row)
    if car.swerve != 0 and not gap and not forced and car.v_high < _SLOW_MPS:
        # SUMO itself keeps it from those on the lane, and they open a gap only if it has leave.
        for row in range(start, end):
            arc = world.arcs[row]
            if arc.trails and arc.first == stand_in and not _swings_back(world, arc):
                arc.fresh, world.arcs[row ^ 1].fresh = False, False
    settle(world, start, end)
    answer, stranded = FITS, forced or (car.stood > STRANDED_S and car.swerve != 0)
    by_a_cap = stranded or (gap and car.swerve != 0)
    for row in range(end - 1, start - 1, -1):
        arc = world.arcs[row]
        if (
            arc.live
            and (answer or stranded)
            and not _has_safe_order(world, row, by_a_cap, stranded)
        ):
            answer = REFUSED
            if stranded:
                urge(world.clock[0], world.cars[arc.first + arc.second - stand_in])
    for row in range(end - 1, start - 1, -1):
        arc = world.arcs[row]
        world.cars[arc.first].first_out = arc.next_out
        world.cars[arc.second].first_in = arc.next_in
        second = world.cars[slot if arc.second == stand_in else arc.second]
        if answer and arc.live and not _holds(world, arc, False):
            speed = fastest_safe(world, arc, min(second.keep, second.high), second.high, 0.0)
            second.high, second.walled, answer = speed, True, MADE_ROOM
    return answer
