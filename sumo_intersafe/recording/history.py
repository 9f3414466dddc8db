"""Each vehicle's recent rows, kept in a ring, and the body-overlap check that runs as they come."""

import math
from typing import Final, NamedTuple

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.geometry.bodies import HALF, TRAVEL, UX, UY, X, Y, separation
from sumo_intersafe.recording.tracks import BULGE, DRIVEN, HELD, SPEED, STEP, blend, blend_error
from sumo_intersafe.rows import Table

NONE: Final = -1
_TOUCH_M: Final = 0.02
"""An overlap below this is the rounding of the network's coordinates."""
_SUB_STEP_M: Final = 0.5


class Trace:
    length: float  # m
    width: float  # m
    inside_until: float  # the distance driven at which its rear leaves `behind`, m
    hardest: float  # its hardest braking so far, m/s²
    person: bool
    rows: int  # written so far
    lane: int  # its lane's number
    behind: int  # the junction that it left last
    next_ahead: int  # the next in the list of those before or in its junction
    next_behind: int  # the next in the list of those past `behind`


class History(NamedTuple):
    traces: Table[Trace]
    rings: Array
    """A standstill takes two rows, however long it lasts."""
    junction_of: Array
    """For each lane, the junction that it leads to or lies in."""
    internal: Array
    heads: Array
    """For each junction, the start of the lists of those before or in it, and those past it."""
    work: Array


class Batch(NamedTuple):
    """Some steps of SUMO's readings, a line per vehicle and step."""

    first_step: int
    counts: Array
    slots: Array
    fronts: Array
    angles: Array
    spans: Array
    """The body's length and bulge where it is on a bend, or else 0."""
    speeds: Array
    lanes: Array
    held: Array


@kernel
def _at(history: History, slot: int, back: int) -> tuple[int, int]:
    """Index the row that a vehicle had some rows ago."""
    return slot, max(history.traces[slot].rows - 1 - back, 0) % history.rings.shape[1]


@kernel
def _append(history: History, batch: Batch, line: int, step: int, seconds: float) -> None:
    slot = batch.slots[line]
    trace, last, speed = (
        history.traces[slot],
        history.rings[_at(history, slot, 0)],
        batch.speeds[line],
    )
    span = batch.spans[line, 0] if batch.spans[line, 0] else trace.length
    half, angle = span / 2, math.radians(batch.angles[line])
    ux, uy = math.sin(angle), math.cos(angle)
    x, y = batch.fronts[line, 0] - ux * half, batch.fronts[line, 1] - uy * half
    dx, dy, turn_x, turn_y = x - last[X], y - last[Y], ux - last[UX], uy - last[UY]
    if trace.rows > 1 and dx == 0 and dy == 0 and speed == 0 and last[HELD] == batch.held[line]:
        earlier = history.rings[_at(history, slot, 1)]
        if earlier[TRAVEL] == last[TRAVEL] and earlier[SPEED] == 0 and earlier[HELD] == last[HELD]:
            last[STEP] = step
            return
    travel, driven = 0.0, 0.0
    if trace.rows:
        trace.hardest = max(trace.hardest, (last[SPEED] - speed) / seconds)
        turn = (turn_x * turn_x + turn_y * turn_y) ** 0.5
        travel = last[TRAVEL] + (dx * dx + dy * dy) ** 0.5 + turn * (half + trace.width / 2)
        travel += abs(half - last[HALF])
        front_move = math.hypot(
            dx + ux * half - last[UX] * last[HALF], dy + uy * half - last[UY] * last[HALF]
        )
        driven = last[DRIVEN] + min(front_move, max(speed, last[SPEED]) * seconds)
    trace.rows += 1
    row = history.rings[_at(history, slot, 0)]
    row[X], row[Y], row[UX], row[UY], row[HALF], row[TRAVEL] = x, y, ux, uy, half, travel
    row[DRIVEN], row[SPEED], row[STEP], row[HELD] = driven, speed, step, batch.held[line]
    row[BULGE] = batch.spans[line, 1]


@kernel
def _contact(history: History, one: int, other: int) -> float:
    """Return how many steps ago two bodies overlapped within the last step, or -1."""
    a, b = history.rings[_at(history, one, 0)], history.rings[_at(history, other, 0)]
    old_a, old_b = history.rings[_at(history, one, 1)], history.rings[_at(history, other, 1)]
    width_a, width_b = history.traces[one].width, history.traces[other].width
    travel = a[TRAVEL] - old_a[TRAVEL] + b[TRAVEL] - old_b[TRAVEL]
    reach = a[HALF] + b[HALF] + width_a + width_b + travel
    if abs(a[X] - b[X]) > reach or abs(a[Y] - b[Y]) > reach:
        return -1.0
    gap = separation(a, width_a, b, width_b)
    if gap < travel and min(history.traces[one].rows, history.traces[other].rows) > 1:
        error = _TOUCH_M + blend_error(old_a, a) + blend_error(old_b, b)
        parts, work = int(travel / _SUB_STEP_M) + 1, history.work
        for part in range(1, parts):
            blend(old_a, a, part / parts, work[0])
            blend(old_b, b, part / parts, work[1])
            if separation(work[0], width_a, work[1], width_b) < -error:
                return 1 - part / parts
    return 0.0 if gap < -_TOUCH_M - a[BULGE] - b[BULGE] else -1.0


@kernel
def _describe(history: History, slot: int, out: Array) -> None:
    row = history.rings[_at(history, slot, 0)]
    out[0], out[1], out[2] = slot, history.traces[slot].lane, row[SPEED]
    out[3], out[4] = row[X] + row[UX] * row[HALF], row[Y] + row[UY] * row[HALF]
    out[5] = math.atan2(row[UY], row[UX])


@kernel
def _check(history: History, slot: int, junction: int, hits: Array, count: int) -> int:
    """Test a body that is in a junction against all before, in and past that junction."""
    trace = history.traces[slot]
    for side in range(2):
        other = history.heads[junction, side]
        while other != NONE:
            new = other != slot and count < len(hits)
            new = new and not (trace.person and history.traces[other].person)
            ago = _contact(history, slot, other) if new else -1.0
            if ago >= 0:
                hits[count, 0] = history.rings[_at(history, slot, 0)][STEP] - ago
                hits[count, 1] = junction
                _describe(history, slot, hits[count, 2:8])
                _describe(history, other, hits[count, 8:])
                count += 1
            after = history.traces[other]
            other = after.next_behind if side else after.next_ahead
    return count


@kernel
def _change_lane(history: History, trace: Trace, lane: int, driven: float) -> None:
    if lane == len(history.internal) - 1:  # parked beside the road
        trace.behind = NONE
    elif trace.lane != NONE:
        left = history.junction_of[trace.lane]
        came_out = history.internal[trace.lane] and not history.internal[lane]
        if left != NONE and (came_out or left != history.junction_of[lane]):
            trace.behind, trace.inside_until = left, driven + trace.length
    trace.lane = lane


@entry
def take_in(
    history: History, batch: Batch, seconds: float, changes: Array, hits: Array
) -> tuple[int, int]:
    """Append a batch. Count the lines written to `changes` and `hits`.

    A change of lane is: slot, lane, row, step and distance driven. A hit is: step and junction, and
    for each of the two its slot, lane, speed, the x and y of its front, and its heading.
    """
    change_count, hit_count, start = 0, 0, 0
    for index in range(len(batch.counts)):
        lines = range(start, start + batch.counts[index])
        start += batch.counts[index]
        for line in lines:
            slot, lane = batch.slots[line], batch.lanes[line]
            trace = history.traces[slot]
            _append(history, batch, line, batch.first_step + index, seconds)
            if lane != trace.lane:
                row, change = history.rings[_at(history, slot, 0)], changes[change_count]
                _change_lane(history, trace, lane, row[DRIVEN])
                change[0], change[1], change[2] = slot, lane, trace.rows - 1
                change[3], change[4] = row[STEP], row[DRIVEN]
                change_count += 1
            ahead = history.junction_of[lane]
            if ahead != NONE:
                trace.next_ahead, history.heads[ahead, 0] = history.heads[ahead, 0], slot
            if trace.behind != NONE:
                heads = history.heads[trace.behind]
                trace.next_behind, heads[1] = heads[1], slot
        for line in lines:
            slot, lane = batch.slots[line], batch.lanes[line]
            trace = history.traces[slot]
            if history.internal[lane] and history.junction_of[lane] != NONE:
                hit_count = _check(history, slot, history.junction_of[lane], hits, hit_count)
            if (
                trace.behind != NONE
                and history.rings[_at(history, slot, 0)][DRIVEN] < trace.inside_until
            ):
                hit_count = _check(history, slot, trace.behind, hits, hit_count)
        for line in lines:  # NONE indexes the spare last row
            history.heads[history.junction_of[batch.lanes[line]], 0] = NONE
            history.heads[history.traces[batch.slots[line]].behind, 1] = NONE
    return change_count, hit_count


@entry
def row_past(history: History, slot: int, row: int, driven: float) -> int:
    """Return the first row from `row` on at which a vehicle has driven this far, or NONE."""
    for index in range(row, history.traces[slot].rows):
        if history.rings[slot, index % history.rings.shape[1], DRIVEN] >= driven:
            return index
    return NONE


@entry
def steps_back(history: History, slot: int, rows: tuple[int, int], driven: float) -> int:
    """Count the steps in a range of rows since the vehicle had driven only this far."""
    ring, index = history.rings[slot], rows[1]
    while index > rows[0] and ring[index % len(ring), DRIVEN] > driven:
        index -= 1
    return int(ring[rows[1] % len(ring), STEP] - ring[index % len(ring), STEP]) + 1


@entry
def copy_track(history: History, slot: int, last_row: int, track: Array) -> None:
    """Fill a track, a row per step, that ends at one of a ring's rows."""
    ring, index = history.rings[slot], last_row
    step = ring[index % len(ring), STEP]
    for row in range(len(track) - 1, -1, -1):
        if ring[(index - 1) % len(ring), STEP] == step and index > 0:
            index -= 1
        for column in range(track.shape[1]):
            track[row, column] = ring[index % len(ring), column]
        track[row, STEP] = step
        step -= 1
