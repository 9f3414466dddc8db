"""Put the lane changes that drivers wish for to the certificate."""

from collections.abc import Sequence
from typing import Final

from sumo_intersafe.control.model.conflicts import Roster, Visit
from sumo_intersafe.control.model.messages import Course, LaneWish
from sumo_intersafe.control.model.records import INF, Vehicle
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.control.model.waiting import LAST_RESORT_S
from sumo_intersafe.control.safety.body_checks import BodyChecks
from sumo_intersafe.control.safety.stand_ins import MADE_ROOM, LaneChange, accept_lane_change

_HALTED_S: Final = 1.0
_STRANDED_S: Final = 3.0
_NOTHING_TO_LOSE_S: Final = 120.0
_UNUSED_S: Final = 90.0
"""A driver who has not changed lane by then may be waiting for the vehicles held for it."""
_SLOW_MPS: Final = 5.0


def _excuse_those_who_stand(bodies: BodyChecks, stand_in: int, rows: range) -> None:
    """A vehicle that is held out of the change's reach needs no order yet, if one can pass."""
    orders, stood = bodies.rows.orders, bodies.rows.vehicles[stand_in].waiting.stood
    for row in rows:
        apart = orders[row].first == stand_in and bodies.stay_apart(row)
        if apart and (stood > _NOTHING_TO_LOSE_S or bodies.can_part(row)):
            orders[row].prospective = orders[row ^ 1].prospective = True


def _would_jump_lanes(vehicle: Vehicle, course: Course) -> bool:
    """Tell whether a change puts a blue light on the wrong lane, too near to its end to stop."""
    path = course.path
    if not (vehicle.driver.blue_light and path.best_lane_offset) or vehicle.route.best_lane_offset:
        return False
    return course.lane_start + path.length < vehicle.driver.claim


def _describe(traffic: Traffic, slot: int, visits: list[Visit]) -> tuple[int, int]:
    """Write a stand-in's pairs into spare rows, and return their range."""
    start = end = (traffic.tables.ledger.rows + 1) // 2 * 2
    for visit in visits:
        end = traffic.describe_pairs(visit, slot, end)
    return start, end


def _holds_nobody_back(traffic: Traffic, course: Course) -> bool:
    stand_in = traffic.tables.stand_in_for(course.slot)
    start, end = _describe(traffic, course.slot, traffic.stand_in_visits(course, stand_in))
    change = LaneChange(course.slot, stand_in, start, end, False, False, False)
    return bool(accept_lane_change(traffic.tables.world, change))


def grant(
    traffic: Traffic, bodies: BodyChecks, wishes: Sequence[LaneWish], locked: list[int]
) -> tuple[list[LaneWish], bool]:
    """Return the wishes that keep the state safe, and whether someone was capped to make room.

    Each is tried alone, so a junction has one a step. A change must hold nobody back, unless the
    route needs it and the driver sees a gap or is stranded.
    """
    tables, busy, granted, made_room = traffic.tables, set[Roster](), [], False
    for wish in wishes:
        course = wish.course
        vehicle = tables.vehicles[course.slot]
        if (
            course.slot not in locked
            or vehicle.backup.goal > -INF
            or _would_jump_lanes(vehicle, course)
        ):
            continue
        if wish.instead and not _holds_nobody_back(traffic, wish.instead):
            continue
        overdue, needed = vehicle.waiting.stood > _STRANDED_S, vehicle.route.best_lane_offset != 0
        if overdue:  # one lane at a time
            course = course._replace(path=course.path._replace(best_lane_offset=0, way_out=()))
        stand_in = tables.stand_in_for(course.slot)
        visits = traffic.stand_in_visits(course, stand_in)
        rosters = {visit.known.roster for visit in visits}
        if rosters & busy:
            continue
        start, end = _describe(traffic, course.slot, visits)
        stranded = (bool(wish.forced) and vehicle.waiting.stood > _HALTED_S) or (overdue and needed)
        if stranded and vehicle.waiting.stood > LAST_RESORT_S:
            _excuse_those_who_stand(bodies, stand_in, range(start, end))
        # Those on the lane open a gap only for a driver who has permission.
        waits = needed and not (wish.gap or wish.forced) and vehicle.state.speed_high < _SLOW_MPS
        unused = not wish.forced and vehicle.waiting.stood > _UNUSED_S
        may_cap = (stranded or (wish.gap and needed)) and not unused
        change = LaneChange(course.slot, stand_in, start, end, may_cap, stranded, waits)
        if answer := accept_lane_change(tables.world, change):
            granted.append(wish)
            busy |= rosters
            made_room |= answer == MADE_ROOM
    return granted, made_room
