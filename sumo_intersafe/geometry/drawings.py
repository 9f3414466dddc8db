"""The shapes that only SUMO's collision check draws.

It takes a body to lie along a line from its front to its rear, which it may turn aside. If the body
is jointed, that line leads through each point where two of its lanes meet, with mitred corners.
"""

from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import Line, chords

_SAME_M = 0.1
"""SUMO takes points that are this close for one."""
_NEAR_AN_END_M = 0.19
"""The same, as seen from poses that are a cell apart."""
_STUB_M = 0.5
_FOLD_SINE = np.sin(np.radians(70))
"""Of half the turn, where a line doubles back."""


def drawn_rears(
    line: Line,
    fronts: Array,
    size: tuple[float, float],
    play: float,
    hitches: Array | None = None,
    slants: Array | float = 0.0,
    doubt: float = 0.0,
) -> Array:
    """Return x and y of where SUMO draws the rear of a body, given its length and first part.

    Where a lane's shape is longer than its length, front and rear may be further apart than the
    body is long. SUMO then lays the rear straight behind the first part, turned by `slants`. So may
    they on the outside of a bend, for a body that can be `play` to either side of the line, or if
    the rear is up to `doubt` off it. `hitches` says where the first part ends, if not on the line.
    """
    length, tractor = size
    spots = np.array([line.at(fronts - back) for back in (0, length, tractor)])
    front, rear, hitch = spots[0, :2], spots[1, :2], spots[2, :2] if hitches is None else hitches
    chord = np.hypot(*(front - rear)) + play * np.hypot(*(spots[0, 2:] - spots[1, 2:])) + doubt
    backwards = np.arctan2(*(hitch - front)[::-1]) + slants
    straight = front + length * np.array([np.cos(backwards), np.sin(backwards)])
    return np.asarray(np.where(chord > length - 0.005, straight, rear))


class Jointed(NamedTuple):
    """A jointed body on its way along a line, with its front at each of `fronts`."""

    line: Line
    spine: Line
    """The line on which its joints are."""
    joints: Array
    fronts: Array
    length: float
    width: float
    askew: tuple[float, float]
    """How far its ends may be to the side of `line`, and half of its true width."""

    def segments(self, rears: Array) -> list[Array]:
        """Return the poses of each segment, from the rear on. A spare one has no length."""
        points, count = self._points(rears)
        arms = np.diff(points, axis=1)
        lengths, ways = np.hypot(*arms), arms.copy()
        for index, length in enumerate(lengths):
            ways[:, index] = np.where(
                length > 1e-9, arms[:, index] / np.maximum(length, 1e-9), ways[:, index - 1]
            )
        ahead, behind = _mitres(lengths, ways, self.width)
        ahead[:-2] = np.maximum(ahead[:-2], _spikes(lengths, ways, self.width))
        nose, tail = self._turned_ends()
        rows = np.arange(len(self.fronts))
        ahead[count, rows] = np.maximum(ahead[count, rows], nose)
        behind[0] = np.maximum(behind[0], tail)
        ends = np.concatenate([points[:, 1:], ways, points[:, :-1]])
        return [
            chords(ends[:, n].copy(), 0.0, self.width, np.array([ahead[n], behind[n]]))
            for n in range(len(lengths))
        ]

    def _points(self, rears: Array) -> tuple[Array, Array]:
        """Return rear, joints and front for each pose, and how many joints there are."""
        spots = np.array(self.spine.at(self.joints)[:2])
        heads = np.array(self.line.at(self.fronts)[:2])
        kept = np.append(np.hypot(*np.diff(spots)) >= _SAME_M, True)
        spots, joints = spots[:, kept], self.joints[kept]
        first, end = joints.searchsorted([self.fronts - self.length, self.fronts])
        end -= np.hypot(*(spots.take(end - 1, 1) - heads)) < _NEAR_AN_END_M
        first += np.hypot(*(spots.take(first, 1, mode="clip") - rears)) < _NEAR_AN_END_M
        count = np.maximum(end - first, 0)
        order = np.arange(count.max() + 1)[:, np.newaxis]
        onward = spots.take(first + order, 1, mode="clip")
        onward = np.where(order < count, onward, heads[:, np.newaxis])
        return np.concatenate([rears[:, np.newaxis], onward], 1), count

    def _turned_ends(self) -> Array:
        """Close to a joint, an end that is off to the side turns, and so sticks out lengthwise."""
        (aside, half), joints = self.askew, np.array([-np.inf, *self.joints, np.inf])
        ends = np.array([self.fronts, self.fronts - self.length])
        after = joints.searchsorted(ends)
        apart = np.array([ends[0] - joints[after[0] - 1], joints[after[1]] - ends[1]])
        return np.asarray(half * aside / np.hypot(aside, apart + 1e-9) * (after[0] > after[1]))


def _tips(back: Array, sine: Array, width: float) -> Array:
    """Return how far corners stick out, given the arm behind and the sine of half the turn."""
    sharpest = np.maximum(1 - _SAME_M / 2 / np.maximum(back, 1e-9), 0.0)  # or SUMO draws no tip
    sine = np.minimum(sine, sharpest)
    return np.asarray(width / 2 * sine / np.sqrt(1 - sine * sine))


def _spikes(lengths: Array, ways: Array, width: float) -> Array:
    """Return by how much to lengthen a segment before a stub, past which the line doubles back.

    SUMO may leave the stub out, and draw one sharp corner between its neighbours.
    """
    back, stub, front = lengths[:-2], lengths[1:-1], lengths[2:]
    sine = np.hypot(*(ways[:, 2:] - ways[:, :-2])) / 2
    folds = (stub < _STUB_M) & (front > 1e-9) & (sine > _FOLD_SINE)
    return np.where(folds, _tips(back, sine, width) + stub, 0.0)


def _mitres(lengths: Array, ways: Array, width: float) -> Array:
    """Return by how much to lengthen each segment at its front and at its back.

    At a corner, the shorter one takes the outer tip. The longer one holds the inner tip.
    """
    back, front = lengths[:-1], lengths[1:]
    tip = _tips(back, np.hypot(*np.diff(ways, axis=1)) / 2, width)
    longer = back > front
    extra = np.zeros((2, *lengths.shape))
    extra[0, :-1] = np.where(longer, np.minimum(tip, front), tip)
    extra[1, 1:] = np.where(longer, tip, np.minimum(tip, back))
    extra[1, :-1] = np.maximum(extra[1, :-1], (tip - back) * longer)
    extra[0, 1:] = np.maximum(extra[0, 1:], (tip - front) * ~longer)
    return extra
