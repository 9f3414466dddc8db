"""Read how far SUMO has turned a body out of the chord between its ends."""

import math

from sumo_intersafe.control.model.messages import Course
from sumo_intersafe.geometry.paths import point_behind
from sumo_intersafe.geometry.slants import UPRIGHT, Slant
from sumo_intersafe.simulation.backends.link import Link

_SHORTEST_CHORD_M = 0.1


def read_slant(link: Link, name: str, course: Course, left_hand: bool, shift: float = 0.0) -> Slant:
    """Return the slant once the vehicle has moved `shift` further from the kerb."""
    path, body, side = course.path, course.body, -1 if left_hand else 1
    if body.oncoming:
        return UPRIGHT
    position = link.ask["getLanePosition"](name)
    left = side * link.ask["getLateralLanePosition"](name)
    back = position - min(body.tractor or body.length, body.length)
    x, y = path.lane.point_at(position, left)
    _, (rear_x, rear_y) = point_behind(path.lanes[: path.here + 1], back, left, body.drags)
    if math.hypot(x - rear_x, y - rear_y) < _SHORTEST_CHORD_M:
        return UPRIGHT
    heading = math.radians(90 - link.api.vehicle.getAngle(name))
    if math.isnan(heading):  # as after a short body has moved sideways by its own length
        return UPRIGHT
    angle = math.remainder(heading - math.atan2(y - rear_y, x - rear_x), math.tau)
    return Slant(angle + side * shift / body.length, course.lane_start + position)
