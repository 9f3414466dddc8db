"""A vehicle's body as a polygon, from the points of its lanes."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from sumo_intersafe.control.audit.claims import Mover


def _point(mover: Mover, position: float) -> tuple[float, float]:
    for lane, offset in zip(mover.lanes[:-1], mover.offsets, strict=False):
        if position < lane.length:
            return lane.point_at(position, offset)
        position -= lane.length
    return mover.lanes[-1].point_at(position, mover.offsets[-1])


def _rectangles(mover: Mover, fronts: Sequence[float], inset: float) -> Any:
    rears, heads = (
        np.array([_point(mover, front - back) for front in fronts]).reshape(-1, 2)
        for back in (mover.length, 0.0)
    )
    ahead = (heads - rears) / np.maximum(np.hypot(*(heads - rears).T), 1e-9)[:, np.newaxis]
    left = ahead[:, ::-1] * (-1, 1) * (mover.width / 2 - inset)
    rears, heads = rears + ahead * inset, heads - ahead * inset
    return shapely.polygons(np.stack([rears + left, heads + left, heads - left, rears - left], 1))


def _bent(mover: Mover, fronts: Sequence[float], inset: float) -> Any:
    ends = accumulate(lane.length for lane in mover.lanes[:-1])
    joints = [(end, _point(mover, end - 1e-6)) for end in ends]
    points, owners = [], []
    for number, front in enumerate(fronts):
        rear = front - mover.length
        axis = [point for end, point in joints if rear < end < front]
        points += [_point(mover, rear), *axis, _point(mover, front)]
        owners += [number] * (len(axis) + 2)
    axes = shapely.linestrings(np.reshape(points, (-1, 2)), indices=np.array(owners, int))
    shapes = shapely.buffer(axes, mover.width / 2, cap_style="flat", join_style="bevel")
    return shapely.buffer(shapes, -inset) if inset else shapes


def bodies(mover: Mover, fronts: Sequence[float], inset: float = 0.0) -> Any:
    """Return the body at each position of the front, less `inset` all round.

    SUMO draws a chord from the front to the rear, bent at lane ends if the body is jointed.
    """
    return (_bent if mover.jointed else _rectangles)(mover, fronts, inset)
