"""Where a tram that is about to reverse on a two-way lane must not stop.

SUMO brakes a rail vehicle whose route turns back, and swaps its ends as soon as it stands. If the
tail is still in a junction, the new front appears there, across the others' way.
"""

from sumo_intersafe.control.model.messages import Course
from sumo_intersafe.control.model.records import INF

_RAIL = {"tram", "subway", "rail", "rail_urban", "rail_electric", "rail_fast", "cable_car"}


def rolls_until(course: Course, apron: float) -> float:
    """Return where such a tram's tail is clear of the junction; for any other vehicle, -inf."""
    path = course.path
    if not (path.vehicle_class in _RAIL and path.lane.two_way):
        return -INF
    onward = next((lane.edge for lane in path.lanes[path.here + 1 :] if not lane.internal), None)
    clear = course.lane_start + course.body.length + apron
    has_room = clear < min(course.stop, course.lane_start + path.lane.length)
    return clear if has_room and onward == path.lane.reverse_edge else -INF
