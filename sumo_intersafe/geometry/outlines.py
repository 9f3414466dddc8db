"""Where a body is at each point of a passage, as SUMO's collision check draws it."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import (
    NEVER,
    Line,
    chords,
    drawn_rears,
    first_contacts,
    sweep,
    sweep_corner,
    sweep_part,
    sweep_stretched_tail,
)
from sumo_intersafe.geometry.passages import CELL_M, LATERAL_STEP_M, Body, Passage

JUMP_M = 1.0
"""Two lanes in a row that are further apart than this have a lane change between them."""
_PAST_THE_END_M = 100.0
_DOUBLES_BACK = math.cos(math.radians(140))


def _beyond(end: Array, inner: Array) -> Array:
    length = float(np.hypot(*(end - inner)))
    return np.asarray(end + (end - inner) * (_PAST_THE_END_M / length if length else 0.0))


class Outline(NamedTuple):
    """For each rigid part of a body, its pose at each cell from `-apron` to `end`."""

    solid: tuple[Array, ...]
    drawn: tuple[Array, ...]
    """What only SUMO's collision check draws, and only between two who are both in the junction."""
    inside: range
    """The rows in which some of the body is in the junction."""

    @property
    def parts(self) -> tuple[Array, ...]:
        return self.solid + self.drawn

    @property
    def rows(self) -> range:
        return range(len(self.solid[0]))


@lru_cache(maxsize=2048)
def outline(passage: Passage) -> Outline:
    solid, drawn = _parts(passage)
    first = round(passage.apron / CELL_M)
    end = min(first + round(passage.cleared / CELL_M), len(solid[0]))
    return Outline(tuple(solid), tuple(drawn), range(first, end))


def touches(
    one: Passage,
    other: Passage,
    rows: Sequence[range],
    cores: Sequence[range],
    clearance: float,
) -> Array:
    """For each of one's `rows`, find the other's first that it touches, with either in its core."""
    own, its, widths = outline(one), outline(other), (one.body.width, other.body.width)
    found = np.full(len(own.rows), NEVER)
    within, core = ((a.start, a.stop, b.start, b.stop) for a, b in (rows, cores))
    for a, b in product(own.solid, its.solid):
        first_contacts(a, b, widths, clearance, within, core, found)
    if own.drawn or its.drawn:
        here, there = _common(rows[0], own.inside), _common(rows[1], its.inside)
        for a, b in *product(own.drawn, its.parts), *product(own.solid, its.drawn):
            first_contacts(a, b, widths, clearance, here + there, here + there, found)
    return found


def _common(one: range, other: range) -> tuple[int, int]:
    return max(one.start, other.start), min(one.stop, other.stop)


def _parts(passage: Passage) -> tuple[list[Array], list[Array]]:
    lanes = passage.lanes
    starts = np.cumsum([0.0, *(lane.length for lane in lanes)])
    starts -= starts[passage.approach + 1]
    along = [start + lane.offsets for start, lane in zip(starts, lanes, strict=False)]
    shapes = [lane.shape for lane in lanes]
    along = [starts[:1] - _PAST_THE_END_M, *along, starts[-1:] + _PAST_THE_END_M]
    shapes = [_beyond(*shapes[0][:2]), *shapes, _beyond(*shapes[-1][:-3:-1])]
    fronts = np.arange(-passage.apron, passage.end, CELL_M)
    length, width, offset, tractor, play = passage.body[:5]
    line = Line(np.concatenate(along), np.vstack(shapes), offset)
    jumps = [b.shape[0] - a.shape[-1] for a, b in pairwise(lanes)]
    changed_lane = [index for index, jump in enumerate(jumps) if math.hypot(*jump) > JUMP_M]
    parts = [sweep(line, fronts, length, width)] if changed_lane or not tractor else []
    moved = line  # in sublanes, the tail moves over with the front
    for index in changed_lane if offset or passage.slant.angle else ():
        shapes = [shape + jumps[index] * (n <= index + 1) for n, shape in enumerate(shapes)]
        moved = Line(line.along, np.vstack(shapes), offset)
        parts.append(sweep(moved, fronts, length, width))
    joints = starts[1:-1] - 1e-6  # a lane's end, which may be far from the next one's start
    drawn = list[Array]()
    if passage.body.swing:  # without play, it is room that is kept for a lane change
        (drawn if play else parts).extend(_swung(passage.body, line, fronts, joints))
    if passage.body.cuts_in and passage.movement and not lanes[passage.approach + 1].opposite:
        parts += _put_back(passage.body, line, fronts)
    if passage.body.oncoming and passage.movement:  # inside, SUMO draws it back to front
        inside = (fronts > 0) & (fronts < passage.movement.length)
        parts.append(sweep(line, fronts + length * inside, length, width))
    slanted = _slanted_rears(passage, moved, fronts)
    if not tractor:
        heads = moved.at(fronts) if slanted else ()
        return parts, drawn + [chords(np.array([*heads, *one]), length, width) for one in slanted]
    spans = pairwise([-np.inf, *joints, np.inf])
    parts += [sweep_part(line, fronts, length, width, lane) for lane in spans]
    rears = drawn_rears(line, fronts, (length, min(tractor, length)), play)
    drawn += _corners(passage, line, starts, fronts, rears, changed_lane)
    every = [rears, *slanted, *_mirrored_rears(passage.body, line, fronts, joints)]
    tails = (sweep_stretched_tail(line, fronts, one, (length, width), joints) for one in every)
    return parts, drawn + [tail for tail in tails if tail is not None]


def _slanted_rears(passage: Passage, line: Line, fronts: Array) -> list[Array]:
    """SUMO draws a body for its collision check only while some of it is in a junction."""
    body = passage.body
    if not (passage.slant.angle and passage.movement):
        return []
    inside = (fronts > 0) & (fronts < passage.cleared)
    slants = passage.slant.angles(fronts, body.length) * inside
    size = body.length, min(body.tractor or body.length, body.length)
    return [drawn_rears(line, fronts, size, max(body.play, LATERAL_STEP_M / 2), None, slants)]


def _mirrored_rears(body: Body, line: Line, fronts: Array, joints: Array) -> list[Array]:
    if not body.mirrored:
        return []
    offset = body.offset + math.copysign(body.play, body.offset)
    tractor = min(body.tractor, body.length)
    own, mirror = (Line(line.along, line.shape, side) for side in (offset, -offset))
    astride = joints.searchsorted(fronts) > joints.searchsorted(fronts - tractor)
    hitches = np.where(astride, mirror.at(fronts - tractor)[:2], own.at(fronts - tractor)[:2])
    return [drawn_rears(own, fronts, (body.length, tractor), LATERAL_STEP_M, hitches)]


def _swung(body: Body, line: Line, fronts: Array, joints: Array) -> list[Array]:
    """Return a body whose rear is moved to the side wherever a lane ends beneath it.

    One that covers both lanes of a change has the side of its offset covered already.
    """
    astride = joints.searchsorted(fronts) > joints.searchsorted(fronts - body.length)
    (head_x, head_y, _, _), (x, y, ux, uy) = line.at(fronts), line.at(fronts - body.length)
    left = np.array([-uy, ux]) * astride * body.swing
    parts = (1, -1) if body.width > body.swing else (1, 0.5, -0.5, -1)
    rears = [np.array([x, y]) + part * left for part in parts if part * body.offset <= 0]
    return [chords(np.array([head_x, head_y, ux, uy, *r]), body.length, body.width) for r in rears]


def _put_back(body: Body, line: Line, fronts: Array) -> list[Array]:
    """Where a way through has no oncoming lane, SUMO puts one who overtakes back at the line."""
    own, inside = Line(line.along, line.shape, 0.0), fronts > -CELL_M
    heads = np.where(inside, own.at(fronts), line.at(fronts))
    rear, own_rear = (np.array(one.at(fronts - body.length)[:2]) for one in (line, own))
    rears = rear, np.where(inside, own_rear, rear)
    return [chords(np.vstack([heads, one]), body.length, body.width) for one in rears]


def _corners(
    passage: Passage, line: Line, starts: Array, fronts: Array, rears: Array, changes: list[int]
) -> list[Array]:
    """A jointed body's tail stays behind in a lane change, so it folds at the end of both lanes.

    It also folds where a lane is drawn backwards.
    """
    lanes, (length, width, offset, _, play), parts = passage.lanes, passage.body[:5], []
    folds = {index + side for index in changes for side in (0, 1)} - {len(lanes) - 1}
    ways = np.diff([lanes[0].shape[0], *(lane.shape[-1] for lane in lanes)], axis=0)
    for index, (one, other) in enumerate(pairwise(ways)):
        if one @ other < _DOUBLES_BACK * math.hypot(*one) * math.hypot(*other):
            folds.add(index)
    if not folds:
        return []
    middle = np.array(line.at(fronts - length / 2)[:2])
    sides = (Line(line.along, line.shape, offset + side) for side in sorted({-play, play}))
    for index, heads in product(sorted(folds), [np.array(side.at(fronts)[:2]) for side in sides]):
        start, joint, end = starts[index : index + 3]
        before, corner, after = (lanes[max(index + n, 0)].shape[-1:].T for n in (-1, 0, 1))
        ahead = np.where(fronts > end, after, heads)
        behind = np.where(fronts - length < start, before, rears) if index else rears
        folded = (fronts > joint) & (fronts - length < joint)
        parts.append(sweep_corner((ahead, corner, behind), folded, middle, width))
    return parts
