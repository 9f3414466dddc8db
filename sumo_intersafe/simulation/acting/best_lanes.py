"""How far a driver's route is sure to give it no cause to change lane.

SUMO ranks an edge's lanes by how far each leads along the route, and then by the right of way of
its link. It ranks anew whenever a vehicle enters an edge, and the driver can act in that very step.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sumo_intersafe.control.model.messages import Course
from sumo_intersafe.geometry.network import Lane

_FAR_OFF_M = 400.0
"""A driver does not yet change lane for a turn that is so far beyond the next junction."""


def _stays_best(lane: Lane, beside: Sequence[Lane], onward: str, arrives: bool) -> bool:
    """Tell whether no ranking can prefer another lane on the way to the edge `onward`."""
    links = [move for one in beside for move in one.outgoing if move.exit.edge == onward]
    own = [move for move in links if move.approach is lane]
    has_priority = all(move.state == "M" and not move.signal for move in own)
    return len(own) == len(links) or (arrives and has_priority)


def content_until(
    course: Course,
    route: Sequence[str],
    best_lanes: Sequence[Sequence[Any]],
    edges: Mapping[str, Sequence[Lane]],
) -> float:
    """Return the place on the course. `best_lanes` is what `getBestLanes` says now."""
    here, *ahead = course.path.lanes[course.path.here :]
    ranked = here.movement.exit if here.movement else here
    row = next((row for row in best_lanes if row[0] == ranked.id), None)
    if row is None or row[3] != 0 or not row[4]:  # the last is for a stop or an arrival lane
        return -math.inf
    last = route[-1] if route.count(route[-1]) == 1 else None
    arrives = bool(row[5]) and row[5][-1].rpartition("_")[0] == last
    far = arrives or row[1] > ranked.length + _FAR_OFF_M
    start = left = course.lane_start + here.length
    roads = [lane for lane in ahead if not lane.internal]
    for lane in ahead:
        if not lane.internal:
            onward = roads[roads.index(lane) + 1 :]
            if lane.edge == last:
                return math.inf
            leads_on = arrives and lane.id in row[5]
            if not (onward and _stays_best(lane, edges[lane.edge], onward[0].edge, leads_on)):
                # Inside a junction, a driver goes by the old ranking of the edge beyond.
                return start if lane is roads[0] and far else left
            left = start + lane.length
        start += lane.length
    return math.inf if here.edge == last else left
