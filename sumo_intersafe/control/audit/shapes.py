"""A vehicle's body as a polygon, from the points of its lanes."""

from typing import Any

import shapely

from sumo_intersafe.control.audit.claims import Mover


def _point(mover: Mover, position: float) -> tuple[float, float]:
    for lane in mover.lanes[:-1]:
        if position < lane.length:
            return lane.point_at(position, mover.offset)
        position -= lane.length
    return mover.lanes[-1].point_at(position, mover.offset)


def body(mover: Mover, front: float) -> Any:
    """SUMO draws a chord from the front to the rear, bent at lane ends if the body is jointed."""
    rear, joints, end = front - mover.length, [], 0.0
    for lane in mover.lanes[:-1] if mover.jointed else ():
        end += lane.length
        if rear < end < front:
            joints.append(_point(mover, end - 1e-6))
    axis = shapely.LineString([_point(mover, rear), *joints, _point(mover, front)])
    return shapely.buffer(axis, mover.width / 2, cap_style="flat", join_style="bevel")
