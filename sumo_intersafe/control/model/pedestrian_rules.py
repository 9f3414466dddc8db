"""What SUMO's pedestrians can be counted on to do about a vehicle.

- One who must give way does not step out before a vehicle that is near and moving in the junction.
- Nor do they in the first seconds of their wait, while a driver has claimed the crossing.
- Nobody walks into the side of a body that is across their way.

None of this is counted on where they do not see the vehicle: before its stop line without a claim,
at an unregulated junction, off the crossings that it drives over, once it has left the lane under
the crossing, while another vehicle is on the crossing behind them, and on the inside of a bend.

The last is how plain SUMO strikes them: they step into the tail of a car that turns right. In
left-hand traffic they see a vehicle mirrored about the middle of the crossing. That is allowed for,
but at steps of 1 s someone can still step into the nose of a car that rolls by at under 1 m/s.
"""

import math
from typing import Final, NamedTuple

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.model.ground import (
    ROOM_M,
    Ground,
    behind_front,
    behind_seen_front,
    gap_to,
    left_of_middle,
    left_of_strip,
    on_strip,
    onward,
    seconds_to,
    seconds_to_strip,
)
from sumo_intersafe.control.model.motion import braking_distance, soonest_stop
from sumo_intersafe.control.model.records import Rules, Vehicle, Walk
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.passages import CELL_M

_COVERED_M: Final = 0.7
"""Pedestrians keep off the side of a vehicle from this far behind its front."""
_RESPECT_S: Final = 2.5
"""A pedestrian who gives way does not step out before a vehicle that is this near."""
_CRAWL_MPS: Final = 0.5
"""On a bend, a slower one closes too little of the crossing to count on."""
_START_MPS: Final = 1.0
_BRISK_MPS: Final = 3.0
"""A faster vehicle is either that near, or can still stop once the pedestrian has stepped out."""
_RELEASE_M: Final = 1.5
"""A pedestrian who waits may set off once the tail of a turning body is this near."""
_JAMMED_S: Final = 7.0
"""Soon after, a pedestrian who is stuck on a crossing walks through anything."""
SHORT_STEP_S: Final = 0.25
"""In a longer step, a tail that is square to a crossing is gone before a pedestrian gets to it."""
_GONE_M: Final = 0.4
"""A crossing at the end of a junction may seem to reach this far onto the exit."""
_BESIDE_S: Final = 1.0
"""A pedestrian who is further off may meet the body again, as it turns."""
_WIDE_M: Final = 2.2
_IMPATIENT_S: Final = 8.0
_BLOCKED_S: Final = 2.0
_PATIENT_S: Final = 30.0
_CYCLE_S: Final = 120.0
_SQUARE: Final = math.sin(math.radians(8))
_NEARLY_SQUARE: Final = math.sin(math.radians(20))
_BEND_ROWS: Final = 10


class Sweep(NamedTuple):
    """One rigid part of a body on its passage. Places count from the stop line."""

    poses: Array
    start: float
    width: float
    speed_limit: float
    waiting_place: float
    """The one inside the junction, or else 0."""
    cleared: float
    """Where its rear leaves the junction."""
    cuts_corner: bool
    mounts_kerb: bool
    is_foreign: bool
    """It belongs to another junction, drawn over this one. No pedestrian looks out for it."""
    lags: bool
    """Its lanes are drawn shorter than they are, so pedestrians take its tail to be further on."""


class Meeting(NamedTuple):
    """A vehicle at a junction, and a pedestrian there."""

    rules: Rules
    vehicle: Vehicle
    reach: Array
    """The vehicle's row of `World.reach`."""
    line: float
    sweep: Sweep
    here: int
    """The row of the vehicle's present pose."""
    walk: Walk


@kernel
def place_of(meeting: Meeting, row: int) -> float:
    return meeting.line + meeting.sweep.start + row * CELL_M


@kernel
def front_left_of_strip(sweep: Sweep, walk: Walk, depth: float) -> float:
    return left_of_strip(walk, sweep.poses[int((depth - sweep.start) / CELL_M)], 1.0)


@kernel
def is_at_entry(meeting: Meeting, row: int) -> bool:
    """Tell whether a body that first touches a strip at a row does so on its way in."""
    return place_of(meeting, row) < meeting.line + meeting.walk.strip_width


@kernel
def _is_hidden(meeting: Meeting) -> bool:
    """Short of its waiting place, a vehicle is not seen from the crossing beyond that."""
    _, vehicle, _, line, sweep, _, walk = meeting
    if sweep.waiting_place == 0 or vehicle.state.front_low > line + sweep.waiting_place:
        return False
    at_line = front_left_of_strip(sweep, walk, 0.0)
    return at_line * front_left_of_strip(sweep, walk, sweep.waiting_place) > 0


@kernel
def _steps_out_first(meeting: Meeting, first: int) -> bool:
    """Until a vehicle is in the junction, only a claim keeps pedestrians off their crossing.

    A driver claims none that lies round a corner, and none at all while its exit looks full.
    """
    rules, vehicle, _, line, sweep, _, walk = meeting
    to_line = (line - vehicle.state.front_low) / max(vehicle.state.speed_low, _START_MPS)
    sooner = to_line >= 0 and seconds_to_strip(walk) < to_line + rules.step
    round_the_corner = sweep.cuts_corner and not is_at_entry(meeting, first)
    return bool(sooner and (walk.is_open or (round_the_corner and not walk.is_shut)))


@kernel
def _is_forgotten(meeting: Meeting, row: int) -> bool:
    """Where a lane ends on a crossing, a vehicle is no longer seen once it has left that lane."""
    _, vehicle, _, line, sweep, _, walk = meeting
    depth = place_of(meeting, row) - line
    on_the_next = 0 < sweep.waiting_place < depth - vehicle.spec.length + CELL_M
    from_middle = abs(front_left_of_strip(sweep, walk, sweep.waiting_place))
    ends_here = from_middle < walk.strip_width / 2 - _GONE_M
    return (on_the_next and ends_here) or depth > sweep.cleared + _GONE_M


@kernel
def _may_push_in(meeting: Meeting, distance: float) -> bool:
    """A pedestrian who has waited long goes before a vehicle that could stop at the line.

    Tell whether a vehicle would find that out too late, so far before the pedestrian's way.
    """
    rules, vehicle, _, line, _, _, walk = meeting
    spec, speed = vehicle.spec, vehicle.driver.fastest
    could_stop = soonest_stop(rules, vehicle) <= line
    needs = speed * rules.step + braking_distance(rules, speed, spec.emergency_decel)
    return walk.waited > _IMPATIENT_S and could_stop and needs > distance


@kernel
def _drives_over(walk: Walk, pose: Array) -> bool:
    """Pedestrians look out on a crossing, and only for the vehicles that drive between its ends."""
    along = on_strip(walk, pose[X], pose[Y])[0]
    reach = pose[HALF] * abs(pose[UX] * walk.strip_ux + pose[UY] * walk.strip_uy)
    return bool(walk.is_crossing and -reach < along < walk.strip_length + reach)


@kernel
def heeds(meeting: Meeting, first: int, across: bool, trusted: bool) -> bool:
    """Tell whether a pedestrian keeps off a vehicle, whose body gets to its way at row `first`.

    Pedestrians see only the vehicle nearest to the start of their crossing, even if it is behind
    them. A `trusted` driver would stop for a pedestrian who steps out.
    """
    rules, vehicle, _, line, sweep, here, walk = meeting
    looks_out = walk.is_ruled and rules.now >= walk.screened_until and not sweep.is_foreign
    is_crossing = walk.moving and not walk.gives_way
    walks_through = is_crossing and seconds_to(walk, sweep.poses[here], sweep.width) == 0
    if walks_through or not (looks_out and _drives_over(walk, sweep.poses[first])):
        return False
    behind = behind_seen_front(walk, sweep.poses[here])
    if across and behind > _COVERED_M:
        return bool(walk.gives_way or (walk.waited < _JAMMED_S and not sweep.cuts_corner))
    if not (walk.gives_way and walk.next_to_it):
        return bool(walk.gives_way)
    if _is_hidden(meeting) or _steps_out_first(meeting, first):
        return False
    if walk.is_shut:
        return True
    distance, speed = place_of(meeting, first) - vehicle.state.front_low, vehicle.state.speed_low
    if vehicle.state.front_low > line or walk.is_mirrored:  # it closes only the part just ahead
        distance = max(distance, -behind - _COVERED_M)
    is_near = speed > _CRAWL_MPS and distance + _COVERED_M < _RESPECT_S * speed
    if is_near or speed > _BRISK_MPS:
        pushes_in = _may_push_in(meeting, distance)
        vehicle.driver.counted_on |= trusted and pushes_in
        return trusted or not pushes_in
    # SUMO moves pedestrians first, so a driver who looks has seen the first step.
    blind = walk.is_mirrored and rules.step > SHORT_STEP_S  # the second may end in its nose
    looks = trusted and not (across or sweep.cuts_corner or blind)
    vehicle.driver.counted_on |= looks
    return looks


@kernel
def _tail_is_to_come(walk: Walk, pose: Array, surely: bool) -> bool:
    """Tell whether the tail is still too far off for a pedestrian who waits for it to be let go.

    From the kerb, pedestrians may see it mirrored. That counts if it must `surely` be so.
    """
    release = -walk.strip_width / 2
    if walk.next_to_it and not walk.moving:
        side = onward(walk, pose) * left_of_middle(walk)
        release = max(release, min(side - _RELEASE_M, -side - walk.width if surely else side))
    return onward(walk, pose) * left_of_strip(walk, pose, -1.0) < release


@kernel
def _is_let_go_early(walk: Walk, pose: Array) -> bool:
    """Tell a pedestrian whose mirror image a tail passes first."""
    side = onward(walk, pose) * left_of_middle(walk)
    return bool(walk.is_mirrored and walk.next_to_it and side > -walk.width)


@kernel
def gets_by(meeting: Meeting) -> bool:
    """Tell whether the tail is about to pass a pedestrian. Braking would keep it in the way."""
    rules, vehicle, _, _, sweep, here, walk = meeting
    pose, speed = sweep.poses[here], vehicle.state.speed_low
    seconds = seconds_to(walk, pose, sweep.width) + min(rules.step, SHORT_STEP_S) - rules.margin
    to_stop = braking_distance(rules, speed, vehicle.spec.emergency_decel) + ROOM_M
    behind = behind_front(walk, pose)
    to_pass = 2 * pose[HALF] - behind
    is_beside = -walk.width < to_pass < behind and seconds < _BESIDE_S
    return bool(is_beside and speed > _BRISK_MPS and to_pass < max(speed * seconds, to_stop))


@kernel
def is_seen(meeting: Meeting, row: int, seconds: float) -> bool:
    """Tell whether a pedestrian, who can reach a body in so many seconds, sees where it is.

    Pedestrians take it to lie along its lane, which it does not on the inside of a bend. For a
    pedestrian who is still at the kerb, that matters only as the tail of a body that cuts the
    corner goes by. They also set off a little early, which within one step can take them into a
    square tail. In a long step, only a wide one is still there, one that lags or crosses askew, or
    a slow one before a pedestrian with right of way. On the outside of a bend, they misjudge the
    tail of a wide one. And they know nothing of a margin.
    """
    walk, sweep = meeting.walk, meeting.sweep
    if _is_forgotten(meeting, row):
        return False
    pose, later = sweep.poses[row], sweep.poses[min(row + _BEND_ROWS, len(sweep.poses) - 1)]
    to_come = _tail_is_to_come(walk, pose, False)
    step = meeting.rules.step
    away = pose[UX] * walk.strip_ux + pose[UY] * walk.strip_uy
    slant = abs(away)
    left = (walk.y - pose[Y]) * pose[UX] - (walk.x - pose[X]) * pose[UY]
    outside, wide = left * (later[UY] * pose[UX] - later[UX] * pose[UY]) < 0, sweep.width > _WIDE_M
    slow = meeting.vehicle.state.speed_low < _BRISK_MPS and not walk.gives_way
    trails = away < -_SQUARE and not sweep.cuts_corner
    lingers = wide or slow or trails or sweep.lags or step <= SHORT_STEP_S
    misjudged = seconds < max(step * lingers, meeting.rules.margin) or _is_let_go_early(walk, pose)
    if misjudged and not _tail_is_to_come(walk, pose, True):
        return False
    if slant < _SQUARE or (outside and (to_come or walk.gives_way or not wide)):
        return True
    held_off = to_come or slant < _NEARLY_SQUARE
    return bool(walk.gives_way and (held_off or not sweep.cuts_corner))


@kernel
def _is_idle(meeting: Meeting) -> bool:
    """A pedestrian's wait counts anew from each green light, which may be short."""
    walk, held_for = meeting.walk, meeting.vehicle.waiting.held_for
    return min(walk.waited, held_for) > _PATIENT_S or (held_for > _CYCLE_S and not walk.moving)


@kernel
def stays_put(meeting: Meeting, footprint: Ground) -> bool:
    """Tell whether a pedestrian stands against a body, or has kept it waiting for very long."""
    walk, pose = meeting.walk, meeting.sweep.poses[meeting.here]
    touches = gap_to(footprint, pose, meeting.sweep.width) < ROOM_M
    leans = touches and not walk.moving and behind_front(walk, pose) > walk.width
    return leans or _is_idle(meeting)


@kernel
def waits(meeting: Meeting, across: bool) -> bool:
    """Tell whether a pedestrian waits for this very vehicle, or has kept it waiting for very long.

    A vehicle on its way to a waiting place closes the whole crossing beneath it. One that is
    before its line closes nothing.
    """
    _, vehicle, _, line, sweep, here, walk = meeting
    across = across and vehicle.state.front_low > line
    closes = walk.gives_way and vehicle.state.front_low <= line + sweep.waiting_place
    stalled = vehicle.state.crawling or vehicle.waiting.stood > _BLOCKED_S
    blocks = across and (closes or stalled or behind_front(walk, sweep.poses[here]) > walk.width)
    return bool(_is_idle(meeting) or (blocks and walk.waited > _BLOCKED_S))
