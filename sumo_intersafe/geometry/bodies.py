"""Rectangular bodies, and the gap between two.

A pose is a row of centre x, centre y, unit heading x and y, half length, and the furthest that any
corner has travelled since the first row.
"""

from typing import Final

import numpy as np

from sumo_intersafe.compiled import Array, entry, kernel, load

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
def _fill_chords(ends: Array, beyond: Array, length: float, width: float, poses: Array) -> None:
    """`ends` holds x, y and the line's heading at the front, then x and y at the rear."""
    for row in range(len(poses)):
        x, y, ux, uy = ends[0, row], ends[1, row], ends[2, row], ends[3, row]
        dx, dy = x - ends[4, row], y - ends[5, row]
        chord = (dx * dx + dy * dy) ** 0.5
        if chord > 1e-6:
            ux, uy = dx / chord, dy / chord
        span = max(chord, min(length, CHORD_STRETCH * chord)) + beyond[0, row] + beyond[1, row]
        set_pose(poses, row, x + ux * beyond[0, row], y + uy * beyond[0, row], ux, uy, span, width)


class Line:
    """A polyline with a coordinate along it, shifted leftwards segment by segment."""

    def __init__(self, along: Array, shape: Array, offset: Array | float) -> None:
        """`offset` holds for all segments, or for the one that starts at each point."""
        self.along, self.shape, self.offsets = along, shape, offset + np.zeros(len(along))
        steps = np.diff(shape, axis=0)
        self._headings = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, np.newaxis]

    def shifted(self, left: Array | float) -> "Line":
        return Line(self.along, self.shape, self.offsets + left)

    def at(self, places: Array) -> tuple[Array, Array, Array, Array]:
        """Return x, y and the heading's x and y."""
        segments = np.searchsorted(self.along[1:-1], places, "right")
        (ux, uy), left = self._headings[segments].T, self.offsets[segments]
        x, y = (np.interp(places, self.along, axis) for axis in self.shape.T)
        return x - uy * left, y + ux * left, ux, uy


def chords(ends: Array, length: float, width: float, beyond: Array | None = None) -> Array:
    poses = np.empty((ends.shape[1], 6))
    _fill_chords(
        ends, np.zeros((2, len(poses))) if beyond is None else beyond, length, width, poses
    )
    return poses


def _overhang(ends: Array, play: float) -> Array:
    """Return how far a move sideways by `play` can take each end beyond the chord between them.

    The move is square to the line. On a bend, that is partly along the chord.
    """
    dx, dy = ends[:2] - ends[4:6]
    across = np.abs(dx * ends[[3, 7]] - dy * ends[[2, 6]])
    return np.asarray(play * across / np.maximum(np.hypot(dx, dy), 1e-9))


def sweep(line: Line, fronts: Array, length: float, width: float, play: float = 0.0) -> Array:
    """Return the poses of a rigid body whose front and rear points lie on a line, as in SUMO."""
    ends = np.array([*line.at(fronts), *line.at(fronts - length)])
    return chords(ends, length, width, _overhang(ends, play) if play else None)


def sweep_part(
    line: Line, fronts: Array, size: tuple[float, float], play: float, lane: tuple[float, float]
) -> Array:
    """Return the poses of what a jointed body has on one lane. SUMO bends it where lanes meet.

    A part reaches a little into its neighbours, to cover the outside of the joint. With nothing on
    the lane, it shrinks to a line across the body's nearer end.
    """
    length, width = size
    rears = fronts - length
    tail, head = (np.clip(end, rears, fronts) for end in lane)
    ends = np.array([*line.at(head), *line.at(tail)])
    beyond = np.minimum(np.minimum([fronts - head, tail - rears], head - tail), width / 2)
    if play:
        is_an_end = np.array([head == fronts, tail == rears])
        beyond = np.maximum(beyond, _overhang(ends, play) * is_an_end)
    return chords(ends, 0.0, width, beyond)


def corners(poses: Array, width: float) -> Array:
    """Return each pose's four corners."""
    ahead = poses[:, [UX, UY]] * poses[:, [HALF]]
    left = poses[:, [UY, UX]] * (-width / 2, width / 2)
    offsets = np.stack([ahead + left, ahead - left, -ahead - left, left - ahead], axis=1)
    return np.asarray(poses[:, np.newaxis, [X, Y]] + offsets)


@kernel
def separation(a: Array, width_a: float, b: Array | tuple[float, ...], width_b: float) -> float:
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


def load_kernels() -> None:
    table = np.zeros((2, 2))
    load(_fill_chords, table, table, 0.0, 0.0, table)
