"""The poses of a body that keeps to the middle of one movement, and how deep two bodies overlap."""

import math
from functools import lru_cache

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.network import Movement
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.passages import Body, Passage, cut_passage
from sumo_intersafe.geometry.paths import lanes_behind


@lru_cache(maxsize=1024)
def passage_of(move: Movement, body: Body, apron: float = 0.0) -> Passage:
    apron = apron or math.ceil(body.length / 5) * 5.0
    lanes = [*lanes_behind(move.approach, (), body.length + apron), move.approach]
    approach = len(lanes) - 1
    return cut_passage(move.junction, [*lanes, *move.via, move.exit], approach, body, apron)


def poses_on(passage: Passage) -> Array:
    """Return a pose for each cell, from `apron` before the stop line on."""
    return outline(passage).solid[0]


def overlaps(one: Array, width: float, other: Array, its_width: float) -> Array:
    """Return how far apart each two poses would have to move to be clear; below 0 if they are."""
    dx, dy = other[..., X] - one[..., X], other[..., Y] - one[..., Y]
    cos = abs(one[..., UX] * other[..., UX] + one[..., UY] * other[..., UY])
    sin = abs(one[..., UX] * other[..., UY] - one[..., UY] * other[..., UX])
    depths = []
    for a, side, b, its_side in (
        (one, width / 2, other, its_width / 2),
        (other, its_width / 2, one, width / 2),
    ):
        ahead, beside = dx * a[..., UX] + dy * a[..., UY], dy * a[..., UX] - dx * a[..., UY]
        depths.append(a[..., HALF] + b[..., HALF] * cos + its_side * sin - abs(ahead))
        depths.append(side + b[..., HALF] * sin + its_side * cos - abs(beside))
    return np.asarray(np.min(depths, axis=0))
