"""How long after one vehicle's stop line crossing another may make its own."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.hold_lines import hold_line
from sumo_intersafe.geometry.passages import CELL_M, Passage

_CROSSING_BUFFER_S = 0.45
_MARGIN_BUFFER_S = 0.12
_REACTION_S = 0.85
"""A little below a driver's second: the hold line and the planned acceleration have slack too."""
_LEAST_LAG_S = 0.05
"""Above 0, so that the order of the crossing times is the order in every area."""


class Profile(NamedTuple):
    """How a vehicle is planned to cross: from a speed at the line, up to the limits."""

    passage: Passage
    speed: float
    accel: float
    top_speed: float
    speed_factor: float
    min_gap: float


@lru_cache(maxsize=8192)
def timetable(profile: Profile) -> tuple[Array, Array]:
    """Return positions past the stop line, and the seconds to each."""
    passage, speed = profile.passage, max(profile.speed, 1.0)
    lanes = passage.lanes[passage.approach + 1 :]
    ends = np.cumsum([lane.length for lane in lanes])
    places, times = [-passage.apron - 1, 0.0], [-(passage.apron + 1) / speed, 0.0]
    for metre in range(math.ceil(passage.end) + 1):
        lane = lanes[min(int(np.searchsorted(ends, metre, "right")), len(lanes) - 1)]
        limit = max(min(lane.speed * profile.speed_factor, profile.top_speed), 0.1)
        faster = min(math.sqrt(speed * speed + 2 * profile.accel), limit)
        places.append(metre + 1.0)
        times.append(times[-1] + 2 / (speed + faster))
        speed = faster
    return np.array(places), np.array(times)


_hold_line = lru_cache(maxsize=8192)(hold_line)


@lru_cache(maxsize=200_000)
def headway(first: Profile, second: Profile, clearance: float, margin: float) -> float | None:
    """Return None if the two never touch."""
    line = _hold_line(first.passage, second.passage, clearance)
    if line is None:
        return None
    passed = line.start + np.arange(1, len(line.limits) + 1) * CELL_M
    limits, buffer = line.limits, _CROSSING_BUFFER_S
    if line.follows or first.passage.shares_approach(second.passage):
        limits, buffer = limits - second.min_gap, _REACTION_S
    if (
        first.passage.lanes[first.passage.approach].edge
        != second.passage.lanes[second.passage.approach].edge
    ):
        buffer = max(buffer, margin + _MARGIN_BUFFER_S)
    lags = np.interp(passed, *timetable(first)) - np.interp(limits, *timetable(second))
    return max(float(lags.max()) + buffer, _LEAST_LAG_S)


def forget_timetables() -> None:
    """Call this when a lane has changed."""
    timetable.cache_clear()
    headway.cache_clear()
