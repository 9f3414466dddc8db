"""Find a contact between two steps, where a vehicle turns.

The overlap check moves a body straight from one step to the next, which proves nothing on a bend.
Here each body follows its movement instead.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, corners
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.geometry.sweeps import overlaps, passage_of, poses_on
from sumo_intersafe.recording.tracks import BULGE, SPEED
from sumo_intersafe.recording.traversals import Sighted, Traversal

_PARTS_PER_S = 50
_APRON_M = 25.0
_DOUBT_M = 0.1


class Touch(NamedTuple):
    step: float
    a: Sighted
    b: Sighted


def _followed(one: Traversal, steps: Array, parts: Array) -> tuple[Array, Array]:
    """Return the poses at some parts of the steps, and how far each may be from the truth."""
    way = poses_on(passage_of(one.movement, Body(one.who.length, one.who.width), _APRON_M))
    seen = one.party.track[steps - one.first_step]
    distances = np.hypot(seen[:, [X]] - way[:, X], seen[:, [Y]] - way[:, Y])
    nearest, before = distances.argmin(axis=1), (parts - steps[0]).astype(int)
    cells = np.interp(parts, steps, nearest).round().astype(int)
    apart = corners(seen, one.who.width) - corners(way[nearest], one.who.width)
    astray = np.linalg.norm(apart, axis=2).max(axis=1) + seen[:, BULGE]
    return way[cells], np.maximum(astray[before], astray[before + 1])


def _sighted(one: Traversal, step: float, pose: Array) -> Sighted:
    x, y = pose[[X, Y]] + pose[[UX, UY]] * pose[HALF]
    speed = one.party.track[math.ceil(step) - one.first_step, SPEED]
    return Sighted(
        one.who, None, float(speed), (float(x), float(y)), math.atan2(pose[UY], pose[UX])
    )


def touch_on_a_bend(a: Traversal, b: Traversal, step_length: float) -> Touch | None:
    first = max(one.first_step + int(one.party.enters) for one in (a, b))
    last = min(one.first_step + math.ceil(one.party.leaves) for one in (a, b))
    if last <= first or not (a.movement.via and b.movement.via):
        return None
    steps = np.arange(first, last + 1)
    count = (last - first) * math.ceil(step_length * _PARTS_PER_S)
    parts = np.linspace(first, last, count, endpoint=False)
    (own, doubt), (other, its_doubt) = _followed(a, steps, parts), _followed(b, steps, parts)
    touching = overlaps(own, a.who.width, other, b.who.width) > doubt + its_doubt + _DOUBT_M
    if not touching.any():
        return None
    step = float(parts[at := touching.argmax()])
    return Touch(step, _sighted(a, step, own[at]), _sighted(b, step, other[at]))
