"""Work out how soon someone can be at each place on a vehicle's way."""

import math
from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.people import cell_at
from sumo_intersafe.control.records import INF, Rules, Vehicle, Walk
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, row_after, separation
from sumo_intersafe.geometry.passages import CELL_M
from sumo_intersafe.rows import Table

_ROOM_M: Final = 0.15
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
    return max(math.hypot(ahead, beside) - walk.size, 0.0) / walk.pace


@kernel
def _grounds(walk: Walk, margin: float) -> tuple[_Ground, _Ground, _Ground]:
    """Return where a person is or has just been, its way to its strip, and the rest of that."""
    dx, dy, size = walk.x - walk.strip_x, walk.y - walk.strip_y, walk.size
    along, side = dx * walk.strip_ux + dy * walk.strip_uy, dy * walk.strip_ux - dx * walk.strip_uy
    back, half = (size + (walk.pace * margin if walk.moving else 0.0)) / 2, walk.strip_width / 2
    own = walk.x - walk.ux * back, walk.y - walk.uy * back, walk.ux, walk.uy, back
    right, left = min(-half, side - size / 2), max(half, side + size / 2)
    way_in = _part(walk, along - size, 0.0, right, left)
    start = max(along - size, 0.0) if walk.next_to_it else 0.0
    return (own, size), way_in, _part(walk, start, walk.strip_length + _STEP_OFF_M, -half, half)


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

    A person who stands while the body lies across its way is taken to wait until it has gone.
    """
    vehicle, margin = vehicles[slot], rules[0].margin
    here = max(int((vehicle.state.front_low - start) / CELL_M), 0)
    for index in range(len(walks) if here < len(poses) else 0):
        walk = walks[index]
        grounds = _grounds(walk, margin)
        in_its_way = separation(poses[here], width, grounds[2][0], grounds[2][1]) < _ROOM_M
        waits = not walk.moving and (in_its_way or (walk.gives_way and vehicle.waiting.stood > 0))
        for number in range(1 if waits else 3):
            (ground, breadth), row = grounds[number], here
            if number == 1 and not (walk.next_to_it and walk.moving and ground[HALF] > 0):
                continue
            while row < len(poses):
                gap = separation(poses[row], width, ground, breadth) - _ROOM_M
                if gap > 0:
                    row = row_after(poses, row, gap)
                    continue
                if not vehicle.state.near_people:
                    vehicle.state.near_people = True
                    reach[slot, :] = INF
                seconds = _seconds_to(walk, poses[row], width) if number else 0.0
                seconds = max(seconds, walk.opens if number == 2 else 0.0) - margin
                cell = cell_at(vehicle, start + row * CELL_M)
                reach[slot, cell] = min(reach[slot, cell], seconds)
                row += 1
