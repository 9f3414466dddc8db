"""The ground that a pedestrian stands on or may walk next, and how it lies to a vehicle's body."""

import math
from typing import Final

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.model.records import Walk
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, separation

ROOM_M: Final = 0.15
_STEP_OFF_M: Final = 1.0
"""A pedestrian is taken to walk straight on this far beyond the end of a strip."""
_LINE_WIDTH_M: Final = 0.8
"""A pedestrian who waits for a gap sets off along a line this wide."""
_NOSE_ROOM_M: Final = 0.25
"""Pedestrians keep this far off a nose that they see."""
_SIDESTEP_MPS: Final = 0.3

Ground = tuple[tuple[float, float, float, float, float], float]
"""A rectangle, as a pose and a width."""


@kernel
def gap_to(ground: Ground, pose: Array, width: float) -> float:
    return separation(pose, width, ground[0], ground[1])


@kernel
def on_strip(walk: Walk, x: float, y: float) -> tuple[float, float]:
    """Return how far along the strip a point is, and how far to its left."""
    dx, dy = x - walk.strip_x, y - walk.strip_y
    return dx * walk.strip_ux + dy * walk.strip_uy, dy * walk.strip_ux - dx * walk.strip_uy


@kernel
def left_of_middle(walk: Walk) -> float:
    return on_strip(walk, walk.x, walk.y)[1]


@kernel
def left_of_strip(walk: Walk, pose: Array, end: float) -> float:
    """`end` is 1 for the body's front and -1 for its tail."""
    reach = end * pose[HALF]
    return on_strip(walk, pose[X] + pose[UX] * reach, pose[Y] + pose[UY] * reach)[1]


@kernel
def passes_near_end(walk: Walk, pose: Array) -> bool:
    """Tell whether a body is nearer to the start of a strip than to its end."""
    return on_strip(walk, pose[X], pose[Y])[0] < walk.strip_length / 2


@kernel
def onward(walk: Walk, pose: Array) -> float:
    """Return 1 if a body heads for the left of a strip, or else -1."""
    return math.copysign(1.0, pose[UY] * walk.strip_ux - pose[UX] * walk.strip_uy)


@kernel
def _part(walk: Walk, start: float, end: float, right: float, left: float) -> Ground:
    along, side = (start + end) / 2, (right + left) / 2
    x = walk.strip_x + walk.strip_ux * along - walk.strip_uy * side
    y = walk.strip_y + walk.strip_uy * along + walk.strip_ux * side
    return (x, y, walk.strip_ux, walk.strip_uy, (end - start) / 2), left - right


@kernel
def footprint(walk: Walk, margin: float) -> Ground:
    """Return where a pedestrian is, and where it has been within the margin."""
    room, trail = (ROOM_M, walk.pace * margin) if walk.moving else (0.0, 0.0)
    back, angle = (walk.length + trail) / 2, math.radians(walk.angle)
    ux, uy = math.sin(angle), math.cos(angle)
    return (walk.x - ux * back, walk.y - uy * back, ux, uy, back + room), walk.width + 2 * room


@kernel
def ways(walk: Walk, step: float, from_left: bool) -> tuple[Ground, Ground, Ground]:
    """Return a pedestrian's way to its strip, its way along it, and all that is left of the strip.

    A pedestrian who sets off may step aside, towards the nose of a vehicle that comes `from_left`
    or not.
    """
    (along, side), half = on_strip(walk, walk.x, walk.y), walk.strip_width / 2 + ROOM_M
    rear, room = along - walk.length - ROOM_M, walk.width / 2 + ROOM_M
    way_in = _part(
        walk,
        min(rear, 0.0),
        max(along + room, 0.0),
        min(-half, side - room),
        max(half, side + room),
    )
    start, end = (
        0.0 if (walk.on_the_kerb and walk.is_crossing) or not walk.next_to_it else max(rear, 0.0),
        walk.strip_length + _STEP_OFF_M,
    )
    strip = _part(walk, start, end, -half, half)
    if walk.moving or not (walk.gives_way and walk.next_to_it):
        return way_in, strip, strip
    own, aside = min(_LINE_WIDTH_M / 2 + ROOM_M, half), _SIDESTEP_MPS * step
    side = min(max(side, own - half), half - own)
    right, left = side - own - aside * (not from_left), side + own + aside * from_left
    return way_in, _part(walk, start, end, max(right, -half), min(left, half)), strip


@kernel
def walked(walk: Walk) -> Ground:
    """Return the part of its strip that a pedestrian has behind it."""
    half = walk.strip_width / 2
    return _part(walk, 0.0, max(on_strip(walk, walk.x, walk.y)[0] - walk.length, 0.0), -half, half)


@kernel
def seconds_to(walk: Walk, pose: Array, width: float) -> float:
    dx, dy = walk.x - pose[X], walk.y - pose[Y]
    ahead = max(abs(dx * pose[UX] + dy * pose[UY]) - pose[HALF], 0.0)
    beside = max(abs(dy * pose[UX] - dx * pose[UY]) - width / 2, 0.0)
    return (
        max(math.sqrt(ahead * ahead + beside * beside) - walk.width / 2 - walk.leap, 0.0)
        / walk.pace
    )


@kernel
def seconds_to_strip(walk: Walk) -> float:
    return max((-on_strip(walk, walk.x, walk.y)[0] - walk.leap) / walk.pace, walk.opens)


@kernel
def behind_front(walk: Walk, pose: Array) -> float:
    return float(pose[HALF] - (walk.x - pose[X]) * pose[UX] - (walk.y - pose[Y]) * pose[UY])


@kernel
def behind_seen_front(walk: Walk, pose: Array) -> float:
    """As `behind_front`, or less: pedestrians go by how far a nose is across their strip."""
    side = onward(walk, pose) * left_of_middle(walk)
    nose = onward(walk, pose) * left_of_strip(walk, pose, 1.0)
    seen = nose - (abs(side) if walk.is_mirrored else side)
    return min(behind_front(walk, pose), seen + _NOSE_ROOM_M)
