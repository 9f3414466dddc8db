"""Work out how soon someone can be at each place on a vehicle's way."""

import math
from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.people import cell_at
from sumo_intersafe.control.records import INF, Rules, State, Vehicle, Walk
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, row_after, separation
from sumo_intersafe.geometry.passages import CELL_M
from sumo_intersafe.rows import Table

_ROOM_M: Final = 0.15
_GRAZE_M: Final = 0.05
_SQUARE: Final = math.sin(math.radians(20))
_BEND_ROWS: Final = 10
_BRISK_MPS: Final = 3.0
_BLOCKED_S: Final = 2.0
_PATIENT_S: Final = 30.0
_STEP_OFF_M: Final = 1.0
"""A person is taken to walk straight on this far beyond the end of a strip."""

_Ground = tuple[tuple[float, float, float, float, float], float]
"""A rectangle, as a pose and a width."""


@kernel
def _part(walk: Walk, start: float, end: float, right: float, left: float) -> _Ground:
    along, side = (start + end) / 2, (right + left) / 2
    x = walk.strip_x + walk.strip_ux * along - walk.strip_uy * side
    y = walk.strip_y + walk.strip_uy * along + walk.strip_ux * side
    return (x, y, walk.strip_ux, walk.strip_uy, (end - start) / 2), left - right


@kernel
def _seconds_to(walk: Walk, pose: Array, width: float) -> float:
    dx, dy = walk.x - pose[X], walk.y - pose[Y]
    ahead = max(abs(dx * pose[UX] + dy * pose[UY]) - pose[HALF], 0.0)
    beside = max(abs(dy * pose[UX] - dx * pose[UY]) - width / 2, 0.0)
    return max(math.hypot(ahead, beside) - walk.width / 2, 0.0) / walk.pace


@kernel
def _body(walk: Walk, margin: float) -> _Ground:
    """Return where a person is, and where it has been within the margin."""
    room, trail = (_ROOM_M, walk.pace * margin) if walk.moving else (0.0, 0.0)
    back = (walk.length + trail) / 2
    pose = walk.x - walk.ux * back, walk.y - walk.uy * back, walk.ux, walk.uy, back + room
    return pose, walk.width + 2 * room


@kernel
def _ways(walk: Walk) -> tuple[_Ground, _Ground]:
    """Return a person's way to its strip, and what is left of the strip."""
    dx, dy, half = walk.x - walk.strip_x, walk.y - walk.strip_y, walk.strip_width / 2 + _ROOM_M
    along, side = dx * walk.strip_ux + dy * walk.strip_uy, dy * walk.strip_ux - dx * walk.strip_uy
    rear, room = along - walk.length - _ROOM_M, walk.width / 2 + _ROOM_M
    way_in = _part(walk, rear, 0.0, min(-half, side - room), max(half, side + room))
    start = max(rear, 0.0) if walk.next_to_it else 0.0
    return way_in, _part(walk, start, walk.strip_length + _STEP_OFF_M, -half, half)


@kernel
def _is_beside(walk: Walk, pose: Array) -> bool:
    ahead = (walk.x - pose[X]) * pose[UX] + (walk.y - pose[Y]) * pose[UY]
    return bool(ahead < pose[HALF] - walk.width)


@kernel
def _is_seen(walk: Walk, poses: Array, row: int) -> bool:
    """Tell whether one who gives way keeps off a body. SUMO misses a body that cuts its corner."""
    pose, later = poses[row], poses[min(row + _BEND_ROWS, len(poses) - 1)]
    square = abs(pose[UX] * walk.strip_ux + pose[UY] * walk.strip_uy) < _SQUARE
    left = (walk.y - pose[Y]) * pose[UX] - (walk.x - pose[X]) * pose[UY]
    return bool(square or left * (later[UY] * pose[UX] - later[UX] * pose[UY]) < 0)


@kernel
def _use_row(state: State, row: Array) -> None:
    for cell in range(0 if state.near_people else len(row)):
        row[cell] = INF
    state.near_people = True


@entry
def mark_reach(
    rules: Table[Rules],
    vehicles: Table[Vehicle],
    reach: Array,
    slot: int,
    poses: Array,
    start: float,
    width: float,
    walks: Table[Walk],
) -> None:
    """Lower a vehicle's row of `World.reach`. `poses` begin at `start` on its coordinate.

    A person is taken to wait if it has stood a while with the body across its way, or a long time
    with nothing in its way, or if it must give way and sees the body.
    It may yet step out ahead of a slow one, which must then have two steps to notice.
    """
    vehicle, margin = vehicles[slot], rules[0].margin
    state, here = vehicle.state, max(int((vehicle.state.front_low - start) / CELL_M), 0)
    state.among_people = True
    for index in range(len(walks) if here < len(poses) else 0):
        walk, now = walks[index], poses[here]
        body, (way_in, way) = _body(walk, margin), _ways(walk)
        across, apart = separation(now, width, way[0], way[1]) < 0, _seconds_to(walk, now, width)
        leans = _is_beside(walk, now) and separation(now, width, body[0], body[1]) < _ROOM_M
        waits = walk.waited > (_BLOCKED_S if across else _PATIENT_S)
        if (not walk.moving and leans) or (waits and apart < rules[0].step):
            _use_row(state, reach[slot])
            state.eases = True
        if leans and not walk.moving:
            continue
        heads_in = walk.next_to_it and walk.moving and way_in[0][HALF] > 0
        for number, (ground, breadth) in enumerate((body, way_in, way)):
            row = here if number == 0 or (heads_in if number == 1 else not waits) else len(poses)
            while row < len(poses):
                gap = separation(poses[row], width, ground, breadth) - _GRAZE_M
                seconds = _seconds_to(walk, poses[row], width) if number else 0.0
                in_time = across or state.speed_low > _BRISK_MPS or seconds > 2 * rules[0].step
                noticed = number == 2 and walk.gives_way and in_time
                if gap <= 0 and not (noticed and _is_seen(walk, poses, row)):
                    _use_row(state, reach[slot])
                    cell, opens = cell_at(vehicle, start + row * CELL_M), walk.opens * (number == 2)
                    reach[slot, cell] = min(reach[slot, cell], max(seconds, opens) - margin)
                row = row_after(poses, row, gap)
