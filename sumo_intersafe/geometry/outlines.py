"""Where a body is at each point of a passage, as SUMO's collision check draws it."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import (
    HALF,
    Line,
    chords,
    sweep,
    sweep_part,
)
from sumo_intersafe.geometry.contacts import Part, first_contacts
from sumo_intersafe.geometry.drawings import Jointed, drawn_rears
from sumo_intersafe.geometry.passages import CELL_M, LATERAL_STEP_M, LONG_M, Body, Passage
from sumo_intersafe.geometry.paths import drags_on
from sumo_intersafe.rows import Table, table_of

_PAST_THE_END_M = 100.0


def _beyond(end: list[float], inner: list[float]) -> list[float]:
    share = _PAST_THE_END_M / (math.dist(end, inner) or math.inf)
    return [to + (to - start) * share for to, start in zip(end, inner, strict=True)]


class Outline(NamedTuple):
    """For each rigid part of a body, its pose at each cell from `-apron` to `end`."""

    poses: Array
    """By part and row. The solid parts come first."""
    described: Table[Part]
    solid_count: int
    rows: range
    inside: range
    """The rows in which some of the body is in the junction."""

    @property
    def parts(self) -> tuple[Array, ...]:
        return tuple(self.poses)

    @property
    def solid(self) -> tuple[Array, ...]:
        return self.parts[: self.solid_count]


@lru_cache(maxsize=2048)
def outline(passage: Passage) -> Outline:
    solid, drawn = _parts(passage)
    first, rows = round(passage.apron / CELL_M), range(len(solid[0]))
    end = min(first + round(passage.cleared / CELL_M), len(rows))
    drawn = [part for part in drawn if part[first:end, HALF].any()]
    widths = passage.body.width, passage.body.at_its_ends().width
    described = [
        (widths[is_drawn], *_span(part), first + 1, end, is_drawn)
        for is_drawn, parts in enumerate((solid, drawn))
        for part in parts
    ]
    return Outline(
        np.array(solid + drawn), table_of(Part, described), len(solid), rows, range(first, end)
    )


def _span(part: Array) -> tuple[int, int]:
    (rows,) = part[:, HALF].nonzero()
    return (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)


def touches(
    one: Outline, other: Outline, rows: Sequence[range], cores: Sequence[range], clearance: float
) -> Array:
    """For each of one's `rows`, find the other's first that it touches, with either in its core."""
    (own, its), (own_core, its_core), found = rows, cores, np.empty(len(one.rows), np.int64)
    first_contacts(
        (one.poses, one.described, own.start, own.stop, own_core.start, own_core.stop),
        (other.poses, other.described, its.start, its.stop, its_core.start, its_core.stop),
        clearance,
        found,
    )
    return found


def _lines(passage: Passage) -> tuple[Line, Array, Array]:
    """Return a body's line, how far its tail is dragged off each point of that, and the joints."""
    lanes = passage.lanes
    starts = [0.0, *accumulate(lane.length for lane in lanes)]
    starts = [start - starts[passage.approach + 1] for start in starts]
    lane_drags, (first, second, *_) = drags_on(lanes), lanes[0].points
    along, shape, drags = [starts[0] - _PAST_THE_END_M], [_beyond(first, second)], lane_drags[:1]
    for lane, start, drag in zip(lanes, starts, lane_drags, strict=False):
        along += [start + offset for offset in lane.offsets]
        shape += lane.points
        drags += [drag] * len(lane.points)
    along.append(starts[-1] + _PAST_THE_END_M)
    shape.append(_beyond(shape[-1], shape[-2]))
    joints = np.array(starts[1:-1]) - 1e-6  # a lane's end, which may be far from the next's start
    line = Line(np.array(along), np.array(shape), passage.body.offset)
    return line, np.array([*drags, 0.0]), joints


def _parts(passage: Passage) -> tuple[list[Array], list[Array]]:
    (line, drags, joints), body = _lines(passage), passage.body
    fronts, length, width = np.arange(-passage.apron, passage.end, CELL_M), body.length, body.width
    ends = line.shifted(drags) if body.drags and drags.any() else line
    parts = (
        [sweep(ends, fronts, length, width, body.play)] if drags.any() or not body.tractor else []
    )
    drawn = list[Array]()
    if body.swing:  # without play, it is room that is kept for a lane change
        (drawn if body.play else parts).extend(_swung(body, line, fronts, joints))
    if body.oncoming and passage.movement and not passage.lanes[passage.approach + 1].opposite:
        parts += _put_back(body, line, fronts)
    if body.oncoming and passage.movement:  # inside, SUMO draws it back to front
        inside = (fronts > 0) & (fronts < passage.movement.length)
        parts.append(sweep(line, fronts + length * inside, length, width))
    if length <= LONG_M and passage.turns_on_the_spot:
        parts.append(_turned_round(passage, line, fronts))
    if not body.tractor:
        for rears in _slanted_rears(passage, body, ends, fronts):
            drawn.append(chords(np.array([*line.at(fronts), *rears]), length, width))
        return parts, drawn
    spans = pairwise([-np.inf, *joints, np.inf])
    parts += [sweep_part(line, fronts, (length, width), body.play, lane) for lane in spans]
    return parts, drawn + (
        _segments(passage, line, ends, fronts, joints) if passage.movement else []
    )


def _segments(
    passage: Passage, line: Line, ends: Line, fronts: Array, joints: Array
) -> list[Array]:
    """Return a jointed body as it is drawn, and its last two segments for each other rear."""
    body = passage.body.at_its_ends()
    aside, size = body.offset - passage.body.offset, (body.length, min(body.tractor, body.length))
    ends, spine = ends.shifted(aside), line.shifted(-aside)
    askew = body.play * (2 if body.swing else 1), body.width / 2 - body.play
    jointed = Jointed(ends, spine, joints, fronts, body.length, body.width, askew)
    parts = jointed.segments(drawn_rears(ends, fronts, size, body.play))
    others = _slanted_rears(passage, body, ends, fronts)
    if body.offset:  # it may not be stretched after all
        others.append(np.array(ends.at(fronts - body.length)[:2]))
    if body.mirrored:
        mirror, hitch = ends.shifted(-2 * body.offset), fronts - size[1]
        astride = joints.searchsorted(fronts) > joints.searchsorted(hitch)
        hitches = np.where(astride, mirror.at(hitch)[:2], ends.at(hitch)[:2])
        others.append(drawn_rears(ends, fronts, size, LATERAL_STEP_M, hitches))
    return parts + [part for rears in others for part in jointed.segments(rears)[:2]]


def _slanted_rears(passage: Passage, body: Body, line: Line, fronts: Array) -> list[Array]:
    """SUMO draws a body for its collision check only while some of it is in a junction.

    A jointed body's slant can drop at once, as its hitch gets onto a lane that it has changed to.
    So each smaller slant counts too, in steps of half a width at the rear.
    """
    if not (passage.slant.angle and passage.movement):
        return []
    inside = (fronts > 0) & (fronts < passage.cleared)
    slants = passage.slant.angles(fronts, body.length) * inside
    size = body.length, min(body.tractor or body.length, body.length)
    play = max(body.play, LATERAL_STEP_M / 2)
    lag = abs(passage.slant.angle) * body.length
    count = math.ceil(2 * lag / body.width) if body.tractor else 1
    shares = np.arange(count, 0, -1) / count
    return [drawn_rears(line, fronts, size, play, None, slants * s, body.swing) for s in shares]


def _swung(body: Body, line: Line, fronts: Array, joints: Array) -> list[Array]:
    """Return a body whose rear is moved to either side wherever a lane ends beneath it."""
    astride = joints.searchsorted(fronts) > joints.searchsorted(fronts - body.length)
    (head_x, head_y, _, _), (x, y, ux, uy) = line.at(fronts), line.at(fronts - body.length)
    left = np.array([-uy, ux]) * astride * body.swing
    parts = (1, -1) if body.width > body.swing else (1, 0.5, -0.5, -1)
    rears = [np.array([x, y]) + part * left for part in parts]
    return [chords(np.array([head_x, head_y, ux, uy, *r]), body.length, body.width) for r in rears]


def _turned_round(passage: Passage, line: Line, fronts: Array) -> Array:
    """On a two-way lane, SUMO turns a car round about its front. Its tail lands in the junction."""
    body, heads = passage.body, np.array(line.at(fronts))
    rears = np.array(line.at(fronts - body.length)[:2])
    is_round = (fronts > passage.cleared - body.length) & (fronts < passage.cleared)
    rears = np.where(is_round, heads[:2] - body.length * heads[2:], rears)
    return chords(np.vstack([heads, rears]), body.length, body.width)


def _put_back(body: Body, line: Line, fronts: Array) -> list[Array]:
    """Where a way through has no oncoming lane, SUMO puts one who overtakes back at the line."""
    own, inside = line.shifted(-body.offset), fronts > -CELL_M
    heads = np.where(inside, own.at(fronts), line.at(fronts))
    rear, own_rear = (np.array(one.at(fronts - body.length)[:2]) for one in (line, own))
    rears = rear, np.where(inside, own_rear, rear)
    return [chords(np.vstack([heads, one]), body.length, body.width) for one in rears]
