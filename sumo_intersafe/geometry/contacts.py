"""Where two bodies that follow fixed paths touch."""

import numpy as np

from sumo_intersafe.compiled import Array, entry, kernel, load
from sumo_intersafe.geometry.bodies import NEVER, row_after, separation
from sumo_intersafe.rows import Table, new_table


class Part:
    """One rigid part of a body. Its rows are those of its poses."""

    width: float  # m
    start: int  # the first row in which it has a length
    stop: int  # the row after the last
    enters: int  # the first row in which the body is in the junction
    leaves: int  # the row after the last
    is_drawn: bool  # only SUMO's collision check draws it, between two who are in the junction


Swept = tuple[Array, Table[Part], int, int, int, int]
"""The poses of a body's parts, the parts, the range of rows that count, and that of the core."""
_Ranges = tuple[int, int, int, int]


@kernel
def _ranges(body: Swept, part: Part, only_inside: bool) -> _Ranges:
    """Return the rows of a part that count, and its core."""
    start, stop = max(part.start, body[2]), min(part.stop, body[3])
    if only_inside:
        start, stop = max(start, part.enters), min(stop, part.leaves)
        return start, stop, start, stop
    return start, stop, max(part.start, body[4]), min(part.stop, body[5])


@kernel
def _lower(
    poses: tuple[Array, Array],
    widths: tuple[float, float],
    ranges: tuple[_Ranges, _Ranges],
    clearance: float,
    contacts: Array,
) -> None:
    """A gap of g lets both parts skip the rows in which they move by less than g / 2."""
    (first, second), (row, stop, core, core_stop), its = poses, ranges[0], ranges[1]
    while row < stop and its[0] < its[1]:
        other, end = (its[0], its[1]) if core <= row < core_stop else (its[2], its[3])
        least = 1e9
        while other < end:
            gap = separation(first[row], widths[0], second[other], widths[1]) - clearance
            least = min(least, gap)
            if gap < 0:
                contacts[row] = min(contacts[row], other)
                break
            other = row_after(second, other, gap / 2)
        following = row_after(first, row, least / 2)
        row = min(following, core) if row < core else following


@entry
def first_contacts(first: Swept, second: Swept, clearance: float, contacts: Array) -> None:
    """For each row of `first`, find the first of `second` within `clearance`, or NEVER.

    One of the two must be in its core.
    """
    for row in range(len(contacts)):
        contacts[row] = NEVER
    for one in range(len(first[1])):
        for other in range(len(second[1])):
            own, its = first[1][one], second[1][other]
            drawn = own.is_drawn or its.is_drawn
            ranges = _ranges(first, own, drawn), _ranges(second, its, drawn)
            poses = first[0][one], second[0][other]
            _lower(poses, (own.width, its.width), ranges, clearance, contacts)


def load_kernels() -> None:
    body = np.zeros((2, 2, 2)), new_table(Part, 0), 0, 0, 0, 0
    load(first_contacts, body, body, 0.0, np.zeros(0, np.int64))
