"""Rectangular bodies, and where two that follow fixed paths touch.

A pose is a row of centre x, centre y, unit heading x and y, half length, and the furthest that any
corner has travelled since the first row.
"""

from typing import Final

import numpy as np

from sumo_intersafe.compiled import Array, entry, kernel

X: Final = 0
Y: Final = 1
UX: Final = 2
UY: Final = 3
HALF: Final = 4
TRAVEL: Final = 5
NEVER: Final = 2**30
CHORD_STRETCH: Final = 1.25
"""A body keeps its full length on a bend, but no more than this multiple of its chord."""


@kernel
def set_pose(
    poses: Array, row: int, x: float, y: float, ux: float, uy: float, length: float, width: float
) -> None:
    """Fill a row from the front point and heading. Rows must be filled in order."""
    half = length / 2
    pose = poses[row]
    pose[X], pose[Y], pose[UX], pose[UY], pose[HALF] = x - ux * half, y - uy * half, ux, uy, half
    pose[TRAVEL] = 0.0
    if row:
        last = poses[row - 1]
        shift = ((pose[X] - last[X]) ** 2 + (pose[Y] - last[Y]) ** 2) ** 0.5
        turn = ((ux - last[UX]) ** 2 + (uy - last[UY]) ** 2) ** 0.5
        stretch = abs(half - last[HALF])
        pose[TRAVEL] = last[TRAVEL] + shift + turn * (half + width / 2) + stretch


@entry
def _fill_chords(points: Array, length: float, width: float, offset: float, poses: Array) -> None:
    ux, uy = 1.0, 0.0
    for row in range(len(poses)):
        x, y = points[0, row], points[1, row]
        dx, dy = x - points[2, row], y - points[3, row]
        chord = (dx * dx + dy * dy) ** 0.5
        if chord > 1e-6:
            ux, uy = dx / chord, dy / chord
        span = max(chord, min(length, CHORD_STRETCH * chord))
        set_pose(poses, row, x - uy * offset, y + ux * offset, ux, uy, span, width)


def sweep(
    along: Array, shape: Array, fronts: Array, length: float, width: float, offset: float
) -> Array:
    """Return the poses of a body whose front and rear points both lie on a line, as in SUMO.

    `along` is the path coordinate of each point of `shape`; `offset` shifts the body leftwards.
    """
    ends = (fronts, fronts - length)
    points = np.array([np.interp(end, along, shape[:, axis]) for end in ends for axis in (0, 1)])
    poses = np.empty((len(fronts), 6))
    _fill_chords(points, length, width, offset, poses)
    return poses


def corners(poses: Array, width: float) -> Array:
    """Return each pose's four corners."""
    ahead = poses[:, [UX, UY]] * poses[:, [HALF]]
    left = poses[:, [UY, UX]] * (-width / 2, width / 2)
    offsets = np.stack([ahead + left, ahead - left, -ahead - left, left - ahead], axis=1)
    return np.asarray(poses[:, np.newaxis, [X, Y]] + offsets)


@kernel
def separation(a: Array, width_a: float, b: Array, width_b: float) -> float:
    """Return the widest gap along a separating axis: negative if the bodies overlap.

    It never exceeds the true distance.
    """
    dx, dy = b[X] - a[X], b[Y] - a[Y]
    cos, sin = abs(a[UX] * b[UX] + a[UY] * b[UY]), abs(a[UX] * b[UY] - a[UY] * b[UX])
    side_a, side_b = width_a / 2, width_b / 2
    return float(
        max(
            abs(dx * a[UX] + dy * a[UY]) - a[HALF] - b[HALF] * cos - side_b * sin,
            abs(dy * a[UX] - dx * a[UY]) - side_a - b[HALF] * sin - side_b * cos,
            abs(dx * b[UX] + dy * b[UY]) - b[HALF] - a[HALF] * cos - side_a * sin,
            abs(dy * b[UX] - dx * b[UY]) - side_b - a[HALF] * sin - side_a * cos,
        )
    )


@kernel
def row_after(poses: Array, row: int, travel: float) -> int:
    """Return the first later row at which a corner may have moved by `travel`."""
    reach = poses[row, TRAVEL] + travel
    low, high = row + 1, len(poses)
    while low < high:
        middle = (low + high) // 2
        if poses[middle, TRAVEL] < reach:
            low = middle + 1
        else:
            high = middle
    return low


@entry
def first_contacts(
    first: Array,
    second: Array,
    widths: tuple[float, float],
    clearance: float,
    cores: tuple[int, int, int, int],
    both: bool,
    contacts: Array,
) -> None:
    """For each pose of `first`, find the earliest pose of `second` that comes within `clearance`.

    `cores` holds a range of rows for each; one of the two, or `both`, must be in its range.
    A gap of g lets both skip the rows in which they move by less than g / 2.
    """
    contacts[:] = NEVER
    row = 0
    while row < len(first):
        inside = cores[0] <= row < cores[1]
        other, end = (0, len(second)) if inside and not both else (cores[2], cores[3])
        if both and not inside:
            end = other
        least = 1e9
        while other < end:
            gap = separation(first[row], widths[0], second[other], widths[1]) - clearance
            least = min(least, gap)
            if gap < 0:
                contacts[row] = other
                break
            other = row_after(second, other, gap / 2)
        following = row_after(first, row, least / 2)
        row = min(following, cores[0]) if row < cores[0] else following
