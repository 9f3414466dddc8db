"""A body's way across one junction, and how two such ways conflict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import (
    NEVER,
    Line,
    first_contacts,
    sweep,
    sweep_part,
    sweep_stretched_tail,
)
from sumo_intersafe.geometry.network import Junction, Lane, Movement

CELL_M = 0.1
"""The spacing of the front positions at which a body is placed."""
_PAST_THE_END_M = 100.0


class Body(NamedTuple):
    length: float
    width: float
    offset: float = 0.0
    """How far left of the lane's centre it drives."""
    tractor: float = 0.0
    """The length of its first part if it is jointed, like a tram or a lorry with a trailer."""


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

    @property
    def cleared(self) -> float:
        """Where the rear leaves the junction."""
        return self.movement.length + self.body.length if self.movement else 0.0

    @property
    def end(self) -> float:
        return self.cleared + self.margin if self.movement else 1.0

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
    length, width, offset, tractor = passage.body
    line = Line(np.concatenate(along), np.vstack(shapes), offset)
    if not tractor:
        return (sweep(line, fronts, length, width),)
    joints = pairwise([-np.inf, *starts[1:-1], np.inf])
    parts = [sweep_part(line, fronts, length, width, lane) for lane in joints]
    tail = sweep_stretched_tail(line, fronts, (length, width, min(tractor, length)), starts[1:-1])
    if any(math.dist(a.shape[-1], b.shape[0]) > 1.0 for a, b in pairwise(lanes)):
        parts.append(sweep(line, fronts, length, width))  # a lane change may drop the joints
    return tuple(parts if tail is None else [*parts, tail])


def _core(passage: Passage) -> tuple[int, int]:
    """Return the range of poses that touch the junction."""
    first = round(passage.margin / CELL_M)
    return first, min(first + round(passage.cleared / CELL_M), len(poses(passage)[0]))


def _touches_at_an_end(
    one: Array, other: Array, widths: tuple[float, float], clearance: float
) -> bool:
    """Tell whether the roads overlap beyond the junction, so that there is no place to wait.

    That is the next junction's conflict, or a fault in the drawing that no order can mend.
    Either way, only contact inside this junction counts here.
    """
    contacts = np.empty(1, np.int64)
    for end in (one[:1], one[-1:]):
        first_contacts(end, other, widths, clearance, (0, 1, 0, len(other)), False, contacts)
        if contacts[0] != NEVER:
            return True
    return False


def hold_line(first: Passage, second: Passage, clearance: float) -> HoldLine | None:
    """Return the table that keeps `second` clear of `first`, or None if they never touch.

    Whoever must wait for a vehicle that is stranded on the wrong lane also leaves it the room to
    change lane. Otherwise each would wait for the other.
    """
    line = _hold_line(first, second, clearance)
    dead_end = sum(lane.length for lane in first.lanes[first.approach + 1 :])
    if line and first.swerve and line.end > dead_end - 1.0 and not first.shares_approach(second):
        length, width, offset, tractor = first.body
        wide = Body(length, width + abs(first.swerve), offset + first.swerve / 2, tractor)
        return _hold_line(first._replace(body=wide), second, clearance)
    return line


def _hold_line(first: Passage, second: Passage, clearance: float) -> HoldLine | None:
    parts = list(product(poses(first), poses(second)))
    ahead, behind = parts[0]
    shared = first.shares_approach(second) or first.shares_exit(second)
    cores = (0, len(ahead), 0, len(behind)) if shared else (*_core(first), *_core(second))
    widths = first.body.width, second.body.width
    both = not shared and any(
        _touches_at_an_end(ahead, behind, widths, clearance)
        or _touches_at_an_end(behind, ahead, widths[::-1], clearance)
        for ahead, behind in parts
    )
    contacts = np.empty((len(parts), len(ahead)), np.int64)
    for (ahead, behind), found in zip(parts, contacts, strict=True):
        first_contacts(ahead, behind, widths, clearance, cores, both, found)
    # The second must also keep out of every place that the first has yet to pass.
    rows = np.minimum.accumulate(contacts.min(axis=0)[::-1])[::-1]
    touching, constant = np.searchsorted(rows, (NEVER, rows[0] + 1))
    if touching == 0:
        return None
    return HoldLine(
        start=float((constant - 1) * CELL_M - first.margin),
        limits=(rows[constant - 1 : touching] - 1) * CELL_M - second.margin,
        follows=bool(touching == len(rows)) and first.shares_exit(second),
    )
