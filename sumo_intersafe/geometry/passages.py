"""A body's way across one junction."""

import math
from collections.abc import Sequence
from typing import Final, NamedTuple

from sumo_intersafe.geometry.network import TWO_WAY, Junction, Lane, Movement
from sumo_intersafe.geometry.slants import UPRIGHT, Slant

CELL_M = 0.1
"""The spacing of the front positions at which a body is placed."""
LATERAL_STEP_M = 0.25
"""Lateral positions are rounded to this, and the body is widened to cover the rounding."""
LONG_M: Final = 7.0
"""A longer body swings well out of its lane on a bend."""
TAIL_CORNER_M = 1.2
"""A tail that has left its lane at a kink still reaches back over the line. SUMO misses that, and
may put a driver there who changes lane in one step."""
OVERTAKING_M = 30.0
"""One who overtakes stays this far from a junction while others turn into its way.

Nearer than that, nobody starts to."""


class Body(NamedTuple):
    length: float
    width: float
    offset: float = 0.0
    """How far left of the lane's centre it drives."""
    tractor: float = 0.0
    """The length of its first part if it is jointed, like a tram or a lorry with a trailer."""
    play: float = 0.0
    """How far to either side of `offset` it may really be. The width allows for that."""
    oncoming: bool = False
    """It overtakes against the traffic, which is why it has an offset."""
    swing: float = 0.0
    """How far to either side its tail may swing out while that is on an earlier lane."""
    mirrored: bool = False
    """In left-hand traffic, SUMO puts a hitch that is on an earlier lane on the wrong side."""
    drags: bool = False
    """Its tail moves sideways with its front, even where the new lane has no way in."""

    def in_sublanes(self, offset: float, left_hand: bool) -> "Body":
        """Return a body at a rounded offset. SUMO keeps its joints on the lane's centre."""
        if not self.tractor:
            return Body(self.length, self.width + LATERAL_STEP_M, offset, drags=True)
        spread = LATERAL_STEP_M + abs(offset)
        body = Body(self.length, self.width + spread, offset / 2, self.tractor, spread / 2)
        return body._replace(mirrored=left_hand and offset != 0, drags=True)

    def changing_lane(self, left: float) -> "Body":
        """Return a body that covers its lane and the one so far to the left.

        A timed change cannot be stopped. At its end, SUMO may draw a tail that is on an earlier
        lane up to half a lane further out.
        """
        half = abs(left) / 2
        body = Body(self.length, self.width + 2 * half, left / 2, self.tractor, half)
        return body._replace(swing=half, drags=True)

    def at_its_ends(self) -> "Body":
        """Return a jointed body without the width that `in_sublanes` adds for its joints."""
        spread = 0.0 if self.swing else max(self.play - LATERAL_STEP_M / 2, 0.0)
        offset = self.offset + math.copysign(spread, self.offset)
        return self._replace(width=self.width - 2 * spread, offset=offset, play=self.play - spread)

    def centred(self) -> "Body":
        """Return the body as it will be in the middle of a lane."""
        play = 0.0 if self.swing else min(self.play, LATERAL_STEP_M / 2)
        width = round(self.width - 2 * (self.play - play), 6)
        return self._replace(width=width, offset=0.0, play=play, mirrored=False)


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
    apron: float
    """How far outside the junction a body may still be touched by one that is inside."""
    sideways: float = 0.0
    """How far left the body must move, by a lane change, to get beyond the last of `lanes`."""
    prospective: bool = False
    """The vehicle has yet to change to these lanes."""
    slant: Slant = UPRIGHT

    @property
    def cleared(self) -> float:
        """Where the rear leaves the junction."""
        return self.movement.length + self.body.length if self.movement else 0.0

    @property
    def end(self) -> float:
        return self.cleared + self.apron if self.movement else 1.0

    @property
    def turns_on_the_spot(self) -> bool:
        move = self.movement
        return bool(move and move.exit.edge == move.approach.reverse_edge)

    @property
    def way_back_in(self) -> float:
        """How far left the body must move to be within its exit lane."""
        body = self.body
        if not (self.movement and body.offset) or body.swing or body.tractor or body.oncoming:
            return 0.0
        room = max(self.movement.exit.width - body.width, 0.0) / 2
        return min(max(body.offset, -room), room) - body.offset

    @property
    def waiting_places(self) -> tuple[float, ...]:
        """The stop line, and the line inside the junction at which a turning vehicle waits."""
        via = self.movement.via if self.movement else ()
        return (0.0, via[0].length) if len(via) > 1 and self.junction.kind != TWO_WAY else (0.0,)

    def waits_at(self, other: "Passage") -> float:
        """Return up to where right of way has this one wait for the other; -inf if it does not."""
        move = self.movement
        if not (move and other.movement and move.gives_way_to(other.movement)):
            return -math.inf
        return self.waiting_places[-1]

    def meets_head_on(self, other: "Passage") -> bool:
        """Tell whether this one overtakes on the lane by which the other leaves."""
        lane = self.lanes[self.approach].opposite
        return bool(self.body.oncoming and other.movement and other.movement.exit is lane)

    def is_unchecked_beside(self, other: "Passage") -> bool:
        """Tell whether both come from one road, on ways that SUMO does not take for foes."""
        own, its = self.lanes[self.approach], other.lanes[other.approach]
        parts = own is its and self.movement is not other.movement
        meet = parts or max(self.waits_at(other), other.waits_at(self)) > -math.inf
        return own.edge == its.edge and not meet

    def runs_beside(self, other: "Passage") -> bool:
        """Tell whether both take the same movement, on tracks that do not overlap."""
        apart = abs(self.body.offset - other.body.offset) > (self.body.width + other.body.width) / 2
        return (
            apart
            and self.movement is other.movement
            and not (self.prospective or other.prospective)
        )

    def shares_approach(self, other: "Passage") -> bool:
        return self._in_line(self.lanes[self.approach], other, other.lanes[other.approach])

    def shares_exit(self, other: "Passage") -> bool:
        if not (self.movement and other.movement):
            return False
        return self._in_line(self._exit(self.movement), other, other._exit(other.movement))

    def _exit(self, movement: Movement) -> Lane:
        """After a lane change on the way out, it is not the movement's own."""
        return self.lanes[min(self.approach + len(movement.via) + 1, len(self.lanes) - 1)]

    def _in_line(self, lane: Lane, other: "Passage", other_lane: Lane) -> bool:
        """A body that straddles two lanes is in line with those on both."""
        if lane is other_lane or lane.edge != other_lane.edge:
            return lane is other_lane
        if abs(lane.index - other_lane.index) > 1 or not (self.body.offset or other.body.offset):
            return False
        (x, y), (next_x, next_y) = lane.points[:2]
        other_x, other_y = other_lane.points[0]
        left = (next_x - x) * (other_y - y) > (next_y - y) * (other_x - x)
        apart = (lane.width + other_lane.width) / (2 if left else -2)
        apart += other.body.offset - self.body.offset
        return abs(apart) < (self.body.width + other.body.width) / 2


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
    junction: Junction, lanes: Sequence[Lane], approach: int, body: Body, apron: float
) -> Passage:
    """Cut from a vehicle's lanes the passage that starts where `lanes[approach]` ends."""
    reach = body.length + apron
    before = trail(lanes[approach::-1], reach)[::-1]
    movement = lanes[approach + 1].movement if approach + 1 < len(lanes) else None
    after = trail(lanes[approach + 1 :], movement.length + reach) if movement else []
    return Passage(junction, movement, (*before, *after), len(before) - 1, body, apron)
