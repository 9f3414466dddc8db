"""Work out how soon a pedestrian can be at each place on a vehicle's way, and if one will."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.model.drivers import is_trusted, time_through, yields
from sumo_intersafe.control.model.ground import (
    Ground,
    behind_front,
    footprint,
    gap_to,
    passes_near_end,
    seconds_to,
    seconds_to_strip,
    walked,
    ways,
)
from sumo_intersafe.control.model.pedestrian_rules import (
    SHORT_STEP_S,
    Meeting,
    Sweep,
    front_left_of_strip,
    gets_by,
    heeds,
    is_at_entry,
    is_seen,
    place_of,
    stays_put,
    waits,
)
from sumo_intersafe.control.model.records import INF, Rules, Vehicle, Walk
from sumo_intersafe.control.model.world import BRAKING, ENDING, PASSING, REACH_CELLS
from sumo_intersafe.geometry.bodies import row_after
from sumo_intersafe.geometry.passages import CELL_M
from sumo_intersafe.rows import Table

_GRAZE_M: Final = 0.05
_SPARE_S: Final = 0.2
_LEISURE: Final = 1.1
"""Pedestrians take about this much longer than they could."""
_AT_HAND_S: Final = 1.0
_IN_THE_WAY_S: Final = 3.0
_OVERDUE_S: Final = 60.0
"""Once a vehicle has stood so long for a pedestrian, other vehicles stop to let them cross."""
_AT_THE_LINE_M: Final = 2.0
_COURTESY_M: Final = 10.0
"""SUMO's default `jmCrossingGap`."""


@kernel
def cell_at(vehicle: Vehicle, front: float) -> int:
    """Return the column of `World.reach` for a position."""
    return min(max(int((front - vehicle.state.front_low) / CELL_M), 0), REACH_CELLS - 1)


@kernel
def _next_touch(sweep: Sweep, ground: Ground, row: int) -> int:
    while row < len(sweep.poses):
        gap = gap_to(ground, sweep.poses[row], sweep.width) - _GRAZE_M
        if gap <= 0:
            break
        row = row_after(sweep.poses, row, gap)
    return row


@kernel
def _mark(meeting: Meeting, layer: int, row: int, seconds: float) -> None:
    state, reach = meeting.vehicle.state, meeting.reach
    for cell in range(0 if state.near_pedestrians else reach.shape[1]):
        reach[BRAKING, cell], reach[ENDING, cell], reach[PASSING, cell] = INF, INF, INF
    state.near_pedestrians, cell = True, cell_at(meeting.vehicle, place_of(meeting, row))
    reach[layer, cell] = min(reach[layer, cell], seconds - meeting.rules.margin)


@kernel
def _bar_driving_on(meeting: Meeting, row: int, seconds: float, lets_by: bool) -> None:
    """Pedestrians decide once a step. One that `lets_by` a body sets off as a step ends."""
    _mark(meeting, ENDING, row, seconds)
    if meeting.rules.margin or not lets_by:
        _mark(meeting, PASSING, row, seconds)


@kernel
def _crawl_past(meeting: Meeting, row: int) -> None:
    state = meeting.vehicle.state
    state.crawl_from = min(state.crawl_from, place_of(meeting, row))


@kernel
def _is_close(rules: Rules, seconds: float) -> bool:
    return seconds < 2 * rules.step + _SPARE_S


@kernel
def _mind(meeting: Meeting, row: int, seconds: float) -> None:
    """A vehicle that crawls out of pedestrians' way does not stop for those at its side.

    It does for a pedestrian who is crossing, or has the right to.
    """
    rules, vehicle, _, _, sweep, here, walk = meeting
    beside = vehicle.state.crawling and behind_front(walk, sweep.poses[here]) > walk.width
    crosses = walk.moving and walk.is_crossing and not walk.gives_way
    if beside and not crosses and _is_close(rules, seconds):
        _crawl_past(meeting, row)
    else:
        _mark(meeting, BRAKING, row, seconds)


@kernel
def _expect(meeting: Meeting, row: int, seconds: float) -> bool:
    """Note and tell if the vehicle, driven briskly, would reach a row after the pedestrian."""
    rules, vehicle, line = meeting.rules, meeting.vehicle, meeting.line
    needs = time_through(vehicle, line, meeting.sweep.speed_limit, place_of(meeting, row))
    late = seconds * _LEISURE - rules.margin < needs + _SPARE_S + rules.step * (rules.horizon + 0.5)
    if late:
        vehicle.state.pedestrians_at = min(vehicle.state.pedestrians_at, line)
    return late


@kernel
def _keep_off(meeting: Meeting, ground: Ground, is_there: bool) -> None:
    sweep, row = meeting.sweep, _next_touch(meeting.sweep, ground, meeting.here)
    while row < len(sweep.poses):
        seconds = 0.0 if is_there else seconds_to(meeting.walk, sweep.poses[row], sweep.width)
        _bar_driving_on(meeting, row, seconds, False)
        _mind(meeting, row, seconds)
        if sweep.cuts_corner or not yields(meeting.vehicle):
            _expect(meeting, row, seconds)
        row = _next_touch(sweep, ground, row + 1)


@kernel
def _calls_for_waiting(meeting: Meeting, row: int, heeding: bool) -> bool:
    """Tell whether a vehicle had better wait at its line than for a pedestrian at a row.

    A driver who gives way finds a place to wait by itself, except round a corner. There, it is
    also stopped in mid-turn by a pedestrian who may step out right before it.
    """
    _, vehicle, _, _, sweep, _, walk = meeting
    if not walk.gives_way:
        return sweep.cuts_corner or not yields(vehicle)
    at_hand = passes_near_end(walk, sweep.poses[row]) and seconds_to_strip(walk) < _AT_HAND_S
    at_once = walk.next_to_it and (at_hand or is_at_entry(meeting, row))
    return bool(sweep.cuts_corner and at_once and not heeding)


@kernel
def _courtesy(meeting: Meeting) -> float:
    """Return how many seconds before a pedestrian gets to a place the driver would stop for them.

    An ordinary driver stops in mid-turn for a pedestrian who is still well up the crossing. Only in
    a short step is it made to stop yielding.
    """
    rules, vehicle, _, _, sweep, _, walk = meeting
    stops = sweep.cuts_corner and yields(vehicle) and rules.step > SHORT_STEP_S
    return _COURTESY_M / walk.pace if stops and walk.is_crossing and not walk.gives_way else 0.0


@kernel
def _keep_off_way(meeting: Meeting, way: Ground, across: bool) -> None:
    """The vehicle is `across` if some of its body is on the pedestrian's strip.

    A push keeps a driver from looking out, so a backup that drives on does not count on that.
    """
    rules, vehicle, _, line, sweep, here, walk = meeting
    row, depth = _next_touch(sweep, way, here), vehicle.state.front_low - line
    if row == len(sweep.poses):
        return
    first, late = place_of(meeting, row), False
    heeding_a_push, waiting = heeds(meeting, row, across, False), waits(meeting, across)
    heeding = heeding_a_push or (is_trusted(rules, vehicle) and heeds(meeting, row, across, True))
    overdue = vehicle.waiting.stood > (_IN_THE_WAY_S if depth > 0 else _OVERDUE_S)
    wanted = _calls_for_waiting(meeting, row, heeding)
    soonest, courtesy = seconds_to_strip(walk), _courtesy(meeting)
    put_off = max(rules.step - soonest, 0.0) * walk.is_shut
    while row < len(sweep.poses):
        seconds = max(seconds_to(walk, sweep.poses[row], sweep.width), soonest) + put_off
        seen = is_seen(meeting, row, seconds)
        exposed, close = not (seen and heeding), _is_close(rules, seconds)
        if not (seen and heeding_a_push):
            _bar_driving_on(meeting, row, seconds, heeding_a_push and walk.gives_way > 0)
        if waiting and exposed and close:
            _crawl_past(meeting, row)
        if not waiting and exposed:
            _mind(meeting, row, seconds)
            if close and overdue and walk.gives_way and depth > -_AT_THE_LINE_M:
                walk.awaited = 1.0
        if not (waiting or late) and (wanted or walk.awaited or not seen):
            late = _expect(meeting, row, max(seconds - courtesy, soonest, 0.0))
        row = _next_touch(sweep, way, row + 1)
    if late and not across:
        vehicle.state.way_at = min(vehicle.state.way_at, first)


@kernel
def _note_screen(meeting: Meeting) -> None:
    """Note, for the others' next step too, if a vehicle is about to pass behind a pedestrian."""
    rules, vehicle, _, line, sweep, here, walk = meeting
    crosses = walk.is_crossing and walk.next_to_it and not walk.on_the_kerb
    comes = crosses and vehicle.driver.claim > line
    if comes and _next_touch(sweep, walked(walk), here) < len(sweep.poses):
        walk.screened_until = rules.now + 1.5 * rules.step


@entry
def mark_reach(
    rules: Table[Rules],
    vehicles: Table[Vehicle],
    reach: Array,
    slot: int,
    line: float,
    poses: Array,
    shape: tuple[float, float, float, float, float, bool, bool, bool, bool],
    walks: Table[Walk],
) -> None:
    """Lower a vehicle's row of `World.reach`. `poses` and `shape` are the fields of a `Sweep`."""
    vehicle, sweep = vehicles[slot], Sweep(poses, *shape)
    here = max(int((vehicle.state.front_low - line - sweep.start) / CELL_M), 0)
    for index in range(len(walks) if here < len(poses) else 0):
        walk, now = walks[index], poses[here]
        meeting = Meeting(rules[0], vehicle, reach[slot], line, sweep, here, walk)
        body, from_left = (
            footprint(walk, rules[0].margin),
            front_left_of_strip(sweep, walk, 0.0) > 0,
        )
        way_in, way, strip = ways(walk, rules[0].step, from_left)
        if sweep.mounts_kerb or walk.is_crossing:
            apart = max(seconds_to(walk, now, sweep.width), walk.opens) * walk.pace
            vehicle.state.to_pedestrians = min(vehicle.state.to_pedestrians, apart)
        _note_screen(meeting)
        exposed = sweep.mounts_kerb or not walk.on_the_kerb
        row = _next_touch(sweep, body, here) if exposed else len(poses)
        swings_over = here < row < len(poses)
        if gets_by(meeting) and not swings_over:
            continue
        if row < len(poses):
            if stays_put(meeting, body):
                _bar_driving_on(meeting, row, 0.0, False)
                _crawl_past(meeting, row)
                continue
            _keep_off(meeting, body, True)
        if sweep.mounts_kerb and walk.on_the_kerb and walk.next_to_it and walk.moving:
            _keep_off(meeting, way_in, False)
        if sweep.mounts_kerb or walk.is_crossing:
            _keep_off_way(meeting, way, gap_to(strip, now, sweep.width) < 0)
