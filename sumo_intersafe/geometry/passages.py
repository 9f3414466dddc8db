"""A body's way across one junction, and how two such ways conflict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from typing import Final, NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import (
    NEVER,
    Line,
    drawn_rears,
    first_contacts,
    sweep,
    sweep_corner,
    sweep_part,
    sweep_stretched_tail,
)
from sumo_intersafe.geometry.network import Junction, Lane, Movement

CELL_M = 0.1
"""The spacing of the front positions at which a body is placed."""
LONG_M: Final = 7.0
"""A longer body swings well out of its lane on a bend."""
_CHANGE_GAP_M = 2.5
_PAST_THE_END_M = 100.0


class Body(NamedTuple):
    length: float
    width: float
    offset: float = 0.0
    """How far left of the lane's centre it drives."""
    tractor: float = 0.0
    """The length of its first part if it is jointed, like a tram or a lorry with a trailer."""
    play: float = 0.0
    """How far to either side of `offset` it may really be. The width allows for that."""


class Passage(NamedTuple):
    """Positions on a passage are those of the front bumper, measured from the stop line.

    `lanes` reach back and ahead as far as the body does, over other junctions if need be.
    Without a movement, the vehicle cannot leave its lane: it must change lane or it arrives.
    """

    junction: Junction
    movement: Movement | None
    lanes: tuple[Lane, ...]
    approach: int
    """The index in `lanes` of the lane that ends at the stop line."""
    body: Body
    margin: float
    """How far outside the junction a body may still be touched by one that is inside."""
    swerve: float = 0.0
    """How far left the body must move, by a lane change, to get beyond the last of `lanes`."""
    prospective: bool = False
    """The vehicle has yet to change to these lanes."""

    @property
    def cleared(self) -> float:
        """Where the rear leaves the junction."""
        return self.movement.length + self.body.length if self.movement else 0.0

    @property
    def end(self) -> float:
        return self.cleared + self.margin if self.movement else 1.0

    @property
    def way_back_in(self) -> float:
        """How far left the body must move to be within its exit lane."""
        if not (self.movement and self.body.offset) or self.body.play:
            return 0.0
        room = max(self.movement.exit.width - self.body.width, 0.0) / 2
        return min(max(self.body.offset, -room), room) - self.body.offset

    def waits_at(self, other: "Passage") -> float:
        """Return up to where right of way has this one wait for the other; -inf if it does not."""
        move = self.movement
        if not (move and other.movement and move.gives_way_to(other.movement)):
            return -math.inf
        return move.via[0].length if len(move.via) > 1 else 0.0

    def shares_approach(self, other: "Passage") -> bool:
        return self._in_line(self.lanes[self.approach], other, other.lanes[other.approach])

    def shares_exit(self, other: "Passage") -> bool:
        if not (self.movement and other.movement):
            return False
        return self._in_line(self.movement.exit, other, other.movement.exit)

    def _in_line(self, lane: Lane, other: "Passage", other_lane: Lane) -> bool:
        """A body that straddles two lanes is in line with those on both."""
        if lane is other_lane or lane.edge != other_lane.edge:
            return lane is other_lane
        if abs(lane.index - other_lane.index) > 1 or not (self.body.offset or other.body.offset):
            return False
        (x, y), (next_x, next_y) = lane.shape[:2]
        other_x, other_y = other_lane.shape[0]
        left = (next_x - x) * (other_y - y) > (next_y - y) * (other_x - x)
        apart = (lane.width + other_lane.width) / (2 if left else -2)
        apart += other.body.offset - self.body.offset
        return abs(apart) < (self.body.width + other.body.width) / 2


@dataclass(frozen=True)
class HoldLine:
    """Given where the vehicle that goes first is, how far the second may be.

    While the first is within cell k past `start`, the second stays at or before `limits[k]`.
    The paper's conflict area is this table's bounding box: its alpha for the second vehicle is
    `limits[0]`, and its beta for the first is `end`.
    """

    start: float
    limits: Array
    follows: bool
    """Past `end` the second still trails the first, on a lane that they share."""

    @property
    def end(self) -> float:
        return self.start + len(self.limits) * CELL_M


def area_name(one: Passage, other: Passage) -> str:
    """Name a conflict area by its two movements."""
    names = (p.movement.id if p.movement else p.lanes[p.approach].id for p in (one, other))
    return " x ".join(sorted(names))


def trail(lanes: Sequence[Lane], covering: float) -> list[Lane]:
    """Return the leading lanes that together are at least `covering` long."""
    kept = []
    for lane in lanes:
        kept.append(lane)
        covering -= lane.length
        if covering <= 0:
            break
    return kept


def cut_passage(
    junction: Junction, lanes: Sequence[Lane], approach: int, body: Body, margin: float
) -> Passage:
    """Cut from a vehicle's lanes the passage that starts where `lanes[approach]` ends."""
    reach = body.length + margin
    before = trail(lanes[approach::-1], reach)[::-1]
    movement = lanes[approach + 1].movement if approach + 1 < len(lanes) else None
    after = trail(lanes[approach + 1 :], movement.length + reach) if movement else []
    return Passage(junction, movement, (*before, *after), len(before) - 1, body, margin)


def _beyond(end: Array, inner: Array) -> Array:
    length = float(np.hypot(*(end - inner)))
    return np.asarray(end + (end - inner) * (_PAST_THE_END_M / length if length else 0.0))


@lru_cache(maxsize=2048)
def poses(passage: Passage) -> tuple[Array, ...]:
    """Return, for each rigid part of the body, its pose at each cell from `-margin` to `end`."""
    lanes = passage.lanes
    starts = np.cumsum([0.0, *(lane.length for lane in lanes)])
    starts -= starts[passage.approach + 1]
    along = [start + lane.offsets for start, lane in zip(starts, lanes, strict=False)]
    shapes = [lane.shape for lane in lanes]
    along = [starts[:1] - _PAST_THE_END_M, *along, starts[-1:] + _PAST_THE_END_M]
    shapes = [_beyond(*shapes[0][:2]), *shapes, _beyond(*shapes[-1][:-3:-1])]
    fronts = np.arange(-passage.margin, passage.end, CELL_M)
    length, width, offset, tractor, play = passage.body
    line = Line(np.concatenate(along), np.vstack(shapes), offset)
    jumps = [b.shape[0] - a.shape[-1] for a, b in pairwise(lanes)]
    changed_lane = [index for index, jump in enumerate(jumps) if math.hypot(*jump) > 1.0]
    parts = [sweep(line, fronts, length, width)] if changed_lane or not tractor else []
    for index in changed_lane if offset else ():  # in sublanes, the tail moves over with the front
        moved = [shape + jumps[index] * (n <= index + 1) for n, shape in enumerate(shapes)]
        parts.append(sweep(Line(line.along, np.vstack(moved), offset), fronts, length, width))
    if not tractor:
        return tuple(parts)
    joints = pairwise([-np.inf, *starts[1:-1], np.inf])
    parts += [sweep_part(line, fronts, length, width, lane) for lane in joints]
    rears = drawn_rears(line, fronts, (length, min(tractor, length)), play)
    for index in changed_lane:  # the tail stays behind, so the body folds where that lane ends
        start, joint, end = starts[index : index + 3]
        first, last = lanes[index].shape[[0, -1], :, np.newaxis]
        ahead = np.array(line.at(np.minimum(fronts, end - 1e-6))[:2])
        behind = np.where(fronts - length < start, first, rears)
        folded = (fronts > joint) & (fronts - length < joint)
        middle = np.array(line.at(fronts - length / 2)[:2])
        parts.append(sweep_corner((ahead, last, behind), folded, middle, width))
    tail = sweep_stretched_tail(line, fronts, rears, (length, width), starts[1:-1])
    return tuple(parts if tail is None else [*parts, tail])


def _core(passage: Passage) -> range:
    """Return the range of poses that touch the junction."""
    first = round(passage.margin / CELL_M)
    return range(first, min(first + round(passage.cleared / CELL_M), len(poses(passage)[0])))


def _contacts(
    one: Passage,
    other: Passage,
    rows: tuple[range, range],
    cores: Sequence[range],
    clearance: float,
) -> Array:
    """For each of one's `rows`, find the other's first that it touches, with either in its core."""
    found = np.full((len(poses(one)) * len(poses(other)), len(poses(one)[0])), NEVER)
    own, others = (slice(span.start, span.stop) for span in rows)
    (a0, a1), (b0, b1) = (
        (c.start - r.start, c.stop - r.start) for r, c in zip(rows, cores, strict=True)
    )
    widths = one.body.width, other.body.width
    for (a, b), contacts in zip(product(poses(one), poses(other)), found, strict=True):
        first_contacts(a[own], b[others], widths, clearance, (a0, a1, b0, b1), contacts[own])
    return np.asarray(np.minimum(found.min(axis=0) + others.start, NEVER))


@lru_cache(maxsize=8)  # both orders of a pair ask
def _own_rows(one: Passage, other: Passage, clearance: float) -> range:
    """Return the rows that count here: all, unless the roads also overlap far from the junction.

    That is the next junction's conflict, or a fault in the drawing that no order can mend. The rows
    then end at the nearest place to wait, or at the junction itself if there is none.
    """
    whole, core, others = range(len(poses(one)[0])), _core(one), _core(other)
    free = _contacts(one, other, (whole, others), (whole, others), clearance) == NEVER
    before, after = np.flatnonzero(free[: core.start]), np.flatnonzero(free[core.stop :])
    start = 0 if free[0] else int(before[-1]) if len(before) else core.start
    if free[-1] or not one.movement:  # one at a dead end never gets out of the way
        return range(start, len(free))
    return range(start, core.stop + int(after[0] if len(after) else 0))


def hold_line(first: Passage, second: Passage, clearance: float) -> HoldLine | None:
    """Return the table that keeps `second` clear of `first`, or None if they never touch.

    Whoever must wait for a vehicle that is stranded on the wrong lane also leaves it the room to
    change lane, and one that sticks out of its lane the room to get back in. Otherwise each would
    wait for the other.
    """
    line = _hold_line(first, second, clearance)
    dead_end = sum(lane.length for lane in first.lanes[first.approach + 1 :])
    behind_it = first.shares_approach(second) and first.lanes[-1] in second.lanes
    if line and first.swerve and line.end > dead_end - 1.0 and not behind_it:
        return _hold_line(_with_room(first, first.swerve, _CHANGE_GAP_M), second, clearance)
    if line and (shift := first.way_back_in):
        return _hold_line(_with_room(first, shift, 0.0), second, clearance)
    return line


def _with_room(passage: Passage, left: float, behind: float) -> Passage:
    length, width, offset, tractor, play = passage.body
    body = Body(length + behind, width + abs(left), offset + left / 2, tractor, play)
    return passage._replace(body=body)


def _hold_line(first: Passage, second: Passage, clearance: float) -> HoldLine | None:
    rows = cores = range(len(poses(first)[0])), range(len(poses(second)[0]))
    if not (first.shares_approach(second) or first.shares_exit(second)):
        cores = _core(first), _core(second)
    contacts = _contacts(first, second, rows, cores, clearance)
    if rows != cores and contacts.min() < NEVER:
        own = _own_rows(first, second, clearance), _own_rows(second, first, clearance)
        contacts = contacts if own == rows else _contacts(first, second, own, cores, clearance)
    # The second must also keep out of every place that the first has yet to pass.
    reach = np.minimum.accumulate(contacts[::-1])[::-1]
    touching, constant = np.searchsorted(reach, (NEVER, reach[0] + 1))
    if touching == 0:
        return None
    return HoldLine(
        start=float((constant - 1) * CELL_M - first.margin),
        limits=(reach[constant - 1 : touching] - 1) * CELL_M - second.margin,
        follows=bool(touching == len(reach)) and first.shares_exit(second),
    )
