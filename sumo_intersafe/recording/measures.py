"""Surrogate safety measures for two tracks, from the bodies and the paths that they really took."""

import math
from typing import Final, NamedTuple

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, separation
from sumo_intersafe.recording.tracks import (
    BULGE,
    DRIVEN,
    SPEED,
    STEP,
    blend_error,
    distance_apart,
    moved_on,
    pose_at,
    row_where,
)

CROSSING: Final = 0
MERGING: Final = 1
FOLLOWING: Final = 2
PEDESTRIAN: Final = 3
KINDS: Final = ("crossing", "merging", "following", "pedestrian")

_INF: Final = math.inf
_FINE_M: Final = 0.15
_STRIDE_M: Final = 1.0
_IN_LINE: Final = math.cos(math.radians(30))


class Party(NamedTuple):
    track: Array
    width: float
    enters: float
    leaves: float
    """The rows between which the body is in the junction."""


@kernel
def _first_touch(
    pose: Array, width: float, other: Party, row: float, work: Array
) -> tuple[float, float]:
    """Return the next row at which the other's body covers part of a pose, or -1; and the gap."""
    track, least = other.track, _INF
    before = row
    while True:
        pose_at(track, row, work)
        gap = separation(pose, width, work, other.width)
        if gap < 0:
            break
        least = min(least, gap)
        if row >= len(track) - 1:
            return -1.0, least
        before, row = row, moved_on(track, work, max(gap, _FINE_M))
    while row - before > 0.01:
        middle = (before + row) / 2
        pose_at(track, middle, work)
        if separation(pose, width, work, other.width) < 0:
            row = middle
        else:
            before = middle
    return row, 0.0


@kernel
def _lag(first: Party, second: Party, row: float, work: Array) -> tuple[float, float]:
    """Return how many steps after the first was at a row the second gets there; and the gap.

    The gap is 0 if the second is ever there, even if only earlier.
    """
    pose_at(first.track, row, work[0])
    touch, gap = _first_touch(work[0], first.width, second, 0.0, work[1])
    now = work[0, STEP] - second.track[0, STEP]
    if 0 <= touch < now:
        over = now > len(second.track) - 1
        touch = -1.0 if over else _first_touch(work[0], first.width, second, now, work[1])[0]
    return (_INF if touch < 0 else touch - now), gap


@entry
def encroachment(first: Party, second: Party, work: Array) -> tuple[float, float, float, float]:
    """Return the PET in steps, the first's row then, and from where to where it is in the way.

    PET is the least time between the first covering a spot and the second reaching it. It is
    infinite if the second never comes after. The stretch is empty if the paths never meet.
    """
    best, best_row, low, high = _INF, 0.0, 0.0, 0.0
    alpha, beta = _INF, -_INF
    row, before, previous = first.enters, first.enters, _INF
    while True:
        lag, gap = _lag(first, second, row, work)
        stride = _STRIDE_M if gap == 0 else max(gap / 2, _FINE_M)
        after = min(moved_on(first.track, work[0], stride), first.leaves)
        if gap == 0 or previous == 0:
            alpha, beta = min(alpha, work[0, DRIVEN] - _FINE_M), work[0, DRIVEN]
        if lag < best:
            best, best_row, low, high = lag, row, before, after
        if row >= first.leaves:
            break
        before, row, previous = row, after, gap
    while 0 <= best < _INF and high - low > 0.02:
        spacing = (high - low) / 6
        for part in range(1, 6):
            lag, _ = _lag(first, second, low + part * spacing, work)
            if lag < best:
                best, best_row = lag, low + part * spacing
        low, high = max(best_row - spacing, low), min(best_row + spacing, high)
    return best, best_row, alpha, beta


@kernel
def _projected_gap(a: Party, b: Party, now: tuple[int, int], ahead: float, work: Array) -> float:
    """Return the gap after both keep their speeds for a while; infinite past a track's end."""
    for side, party in enumerate((a, b)):
        track, row = party.track, now[side]
        driven = track[row, DRIVEN] + track[row, SPEED] * ahead
        if driven > track[-1, DRIVEN]:
            return _INF
        pose_at(track, row_where(track, DRIVEN, driven) if track[row, SPEED] else row, work[side])
    return separation(work[0], a.width, work[1], b.width)


@kernel
def _time_to_collision(
    a: Party, b: Party, now: tuple[int, int], span: tuple[float, float], closing: float, work: Array
) -> float:
    """Search a span of time for contact. `work` is left holding both poses at that moment."""
    before, ahead = span[0], span[0]
    gap = _projected_gap(a, b, now, ahead, work)
    while gap >= 0:
        if ahead >= span[1] or gap == _INF:
            return _INF
        before, ahead = ahead, min(ahead + max(gap, _FINE_M) / closing, span[1])
        gap = _projected_gap(a, b, now, ahead, work)
    while ahead - before > 1e-3:
        middle = (before + ahead) / 2
        if _projected_gap(a, b, now, middle, work) < 0:
            ahead = middle
        else:
            before = middle
    return ahead


@kernel
def _stay(row: Array, alpha: float, beta: float) -> tuple[float, float]:
    """Return when a vehicle that keeps its speed enters and leaves a stretch of its path."""
    speed = max(row[SPEED], 1e-9)
    return max(alpha - row[DRIVEN], 0.0) / speed, (beta - row[DRIVEN]) / speed


@kernel
def _braking_needed(speed: float, ttc: float, cleared: float) -> float:
    """Return the deceleration that delays a vehicle until a crossing is `cleared`, or stops it."""
    return speed / (2 * ttc) if cleared >= 2 * ttc else 2 * speed * (1 - ttc / cleared) / cleared


@entry
def collision_course(
    a: Party, b: Party, kind: int, zones: Array, horizon: float, since: float, work: Array
) -> tuple[float, float, float, float, float]:
    """Return the least TTC, its step and place, and the greatest DRAC, from step `since` on.

    `zones` holds, for each, the stretch on which it is in the other's way.
    """
    ttc, step, x, y, drac = _INF, 0.0, 0.0, 0.0, 0.0
    shift = int(a.track[0, STEP] - b.track[0, STEP])
    end = min(len(a.track), min(len(b.track), int(b.leaves) + 1) - shift)
    for row in range(max(0, -shift, int(since - a.track[0, STEP])), end):
        one, other = a.track[row], b.track[row + shift]
        stay_a, stay_b = (0.0, _INF), (0.0, _INF)
        if kind == FOLLOWING:
            closing = other[SPEED] - one[SPEED]
            apart = math.hypot(one[X] - other[X], one[Y] - other[Y]) - one[HALF] - other[HALF]
            span = max(apart - 1.0, 0.0) / max(closing, 1e-9), horizon
        else:
            closing = 1.2 * (one[SPEED] + other[SPEED])
            stay_a = _stay(one, zones[0, 0], zones[0, 1])
            stay_b = _stay(other, zones[1, 0], zones[1, 1])
            span = max(stay_a[0], stay_b[0]), min(stay_a[1], stay_b[1], horizon)
        if closing <= 0 or span[0] > span[1]:
            continue
        ahead = _time_to_collision(a, b, (row, row + shift), span, closing, work)
        if ahead == _INF:
            continue
        striker = 0 if stay_a[0] > stay_b[0] else 1
        if ahead < ttc:
            pose = work[striker]
            ttc, step = ahead, one[STEP]
            x, y = pose[X] + pose[UX] * pose[HALF], pose[Y] + pose[UY] * pose[HALF]
        if ahead == 0:
            break
        parallel = work[0, UX] * work[1, UX] + work[0, UY] * work[1, UY] > _IN_LINE
        if kind == FOLLOWING or (kind == MERGING and parallel):
            drac = max(drac, abs(one[SPEED] - other[SPEED]) / (2 * ahead))
        else:
            speed, cleared = (other[SPEED], stay_a[1]) if striker else (one[SPEED], stay_b[1])
            drac = max(drac, _braking_needed(speed, ahead, cleared))
    return ttc, step, x, y, drac


@entry
def least_distance(a: Party, b: Party, work: Array) -> float:
    """Return the least distance between the bodies, or NaN if they share no step."""
    shift = int(a.track[0, STEP] - b.track[0, STEP])
    start, end = max(0, -shift), min(len(a.track), len(b.track) - shift) - 1
    least, nearest = _INF, 0
    for row in range(start, end + 1):
        one, other = a.track[row], b.track[row + shift]
        gap = separation(one, a.width, other, b.width)
        if gap < -one[BULGE] - other[BULGE]:
            return 0.0
        if gap < least:
            gap = distance_apart(one, a.width, other, b.width) if gap > 0 else _FINE_M
        if gap < least:
            least, nearest = gap, row
    for row in range(max(nearest - 1, start), min(nearest + 1, end)):
        error = blend_error(a.track[row], a.track[row + 1])
        error += blend_error(b.track[row + shift], b.track[row + shift + 1])
        for part in range(1, 32):
            pose_at(a.track, row + part / 32, work[0])
            pose_at(b.track, row + shift + part / 32, work[1])
            gap = separation(work[0], a.width, work[1], b.width)
            if gap < -error:
                return 0.0
            if error < gap < least:
                least = min(least, distance_apart(work[0], a.width, work[1], b.width))
    return least if least < _INF else math.nan
