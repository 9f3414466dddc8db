"""How SUMO turns a body that has moved sideways.

It lets the tail trail behind, as a trailer's does, until the vehicle has driven a few lengths. The
collision check goes by that wherever front and rear are further apart than the body is long.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array

_LAG_STEP_M = 0.25
_PLACE_STEP_M = 2.0
_LEAST_LAG_M = 0.14


class Slant(NamedTuple):
    angle: float = 0.0
    """By how much the body is turned out of its chord, anticlockwise, in radians."""
    at: float = 0.0
    """Where the front is by then."""

    def angles(self, fronts: Array, length: float) -> Array:
        return np.asarray(self.angle * np.exp(np.minimum(self.at - fronts, 0.0) / length))

    def seen_from(self, origin: float) -> "Slant":
        return Slant(self.angle, round(self.at - origin, 3)) if self.angle else UPRIGHT

    def rounded(self, length: float) -> "Slant":
        """Return a slant that is no less from position 0 on, and that other vehicles may share."""
        lag = abs(self.angle) * length * math.exp(min(self.at, 0.0) / length)
        if lag < _LEAST_LAG_M:
            return UPRIGHT
        angle = math.copysign(math.ceil(lag / _LAG_STEP_M) * _LAG_STEP_M / length, self.angle)
        return Slant(angle, max(math.ceil(self.at / _PLACE_STEP_M), 0) * _PLACE_STEP_M)


UPRIGHT = Slant()
