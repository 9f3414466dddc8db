"""Cut each vehicle's history into traversals: its track from before a junction to past it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from sumo_intersafe.compiled import Array, grown
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.network import ON_FOOT, UNKNOWN, Junction, Lane, Movement, Network
from sumo_intersafe.recording.history import (
    NONE,
    Batch,
    History,
    Trace,
    copy_track,
    row_past,
    steps_back,
    take_in,
)
from sumo_intersafe.recording.measures import Party
from sumo_intersafe.recording.tracks import COLUMNS, DRIVEN, STEP, row_where
from sumo_intersafe.rows import for_python, new_table

MAX_BATCH_STEPS = 200
LOOK_BACK_S = 120.0
"""A traversal is cut to this length, and to half of it in motion."""
_BEFORE_M = 50.0
_AFTER_M = 15.0
_EDGE_M = 3.0
"""A body this close to the junction counts as in it."""


class Identity(NamedTuple):
    name: str
    type: str
    length: float
    width: float
    mass: float
    equipped: bool
    person: bool = False
    cyclist: bool = False


@dataclass(slots=True)
class _UnderWay:
    """A traversal that is still under way."""

    movement: Movement
    rank: int
    since: float
    line: float
    entered: float
    exit: float = math.inf
    exit_row: int = 0


@dataclass(slots=True)
class _Follower:
    who: Identity
    lane: Lane | None = None
    last_exit: float = 0.0
    cut_until: int = -1
    crossings: list[_UnderWay] = field(default_factory=list)


class Traversal(NamedTuple):
    who: Identity
    movement: Movement
    rank: int
    """Its place among those who came from its approach lane."""
    since: float
    """The step at which it left the junction before."""
    first_step: int
    last_step: int
    party: Party
    entered: float
    """The step in which it passed the stop line."""
    new_rows: int
    """How many of its track's last rows no earlier traversal has."""

    @property
    def queued(self) -> bool:
        """Tell whether the run ended before it reached the stop line."""
        return self.entered == math.inf


class Sighted(NamedTuple):
    """One of two road users in contact."""

    who: Identity
    lane: Lane | None
    speed: float
    front: tuple[float, float]
    heading: float
    """Anticlockwise from east, rad."""


class Hit(NamedTuple):
    step: float
    junction: Junction
    a: Sighted
    b: Sighted


class Traversals:
    def __init__(self, network: Network, watched: set[Junction], step_length: float) -> None:
        self.step_length, self._watched = step_length, watched
        self._lanes = list(network.lanes.values())
        self._junctions = [j for j in network.junctions.values() if j in watched]
        numbers: dict[Junction | None, int] = {j: n for n, j in enumerate(self._junctions)}
        self._footways = {edge: j for j in watched for edge in (*j.crossings, *j.walking_areas)}
        ends = network.ends | self._footways
        leads_to = [
            lane.movement.junction if lane.movement else ends.get(lane.edge) for lane in self._lanes
        ]
        self._max_steps = round(LOOK_BACK_S / step_length)
        self.history = History(
            new_table(Trace, 0),
            np.zeros((0, self._max_steps // 2 + MAX_BATCH_STEPS + 2, COLUMNS)),
            np.array([*(numbers.get(junction, NONE) for junction in leads_to), NONE], np.int32),
            np.array([*(lane.internal for lane in self._lanes), False]),
            np.full((len(numbers) + 1, 2), NONE, np.int32),
            np.zeros((2, COLUMNS)),
        )
        self.off_road = len(self._lanes)
        """The lane number of a vehicle that is parked."""
        self._followers: dict[int, _Follower] = {}
        self._free: list[int] = []
        self._gone: list[int] = []
        self._ranks = Counter[Lane]()

    def add(self, who: Identity) -> int:
        """Return the slot for a vehicle that has come onto the road."""
        slot = self._free.pop() if self._free else len(self._followers)
        self._followers[slot] = _Follower(who)
        if slot >= len(self.history.rings):
            rings = grown(self.history.rings, slot + 1)
            traces = new_table(Trace, len(rings), self.history.traces)
            self.history = self.history._replace(traces=traces, rings=rings)
            self._traces = for_python(Trace, traces)
        trace = self._traces[slot]
        trace.length, trace.width, trace.inside_until, trace.rows = who.length, who.width, 0.0, 0
        trace.hardest, trace.person = 0.0, who.person
        trace.lane = trace.behind = NONE
        return slot

    def who(self, slot: int) -> Identity:
        return self._followers[slot].who

    def update(self, slot: int, who: Identity) -> None:
        self._followers[slot].who = who
        self._traces[slot].length, self._traces[slot].width = who.length, who.width

    def remove(self, slot: int) -> None:
        self._gone.append(slot)

    def take_in(self, batch: Batch) -> list[Hit]:
        changes, hits = np.empty((len(batch.slots), 5)), np.empty((4 * len(batch.slots), 14))
        change_count, hit_count = take_in(self.history, batch, self.step_length, changes, hits)
        for slot, lane, row, step, driven in changes[:change_count].tolist():
            if lane != self.off_road:
                self._note_lane(int(slot), self._lanes[int(lane)], int(row), step, driven)
        return [
            Hit(
                step,
                self._junctions[int(junction)],
                self._sighted(*two[:6]),
                self._sighted(*two[6:]),
            )
            for step, junction, *two in hits[:hit_count].tolist()
        ]

    def _sighted(
        self, slot: float, lane: float, speed: float, x: float, y: float, heading: float
    ) -> Sighted:
        where = self._lanes[int(lane)] if lane != self.off_road else None
        return Sighted(self._followers[int(slot)].who, where, speed, (x, y), heading)

    def _note_lane(self, slot: int, lane: Lane, row: int, step: float, driven: float) -> None:
        follower = self._followers[slot]
        old, follower.lane = follower.lane, lane
        if follower.who.person:
            self._note_footway(follower, lane, step)
            return
        if old is None or old.edge == lane.edge:
            return
        move = lane.movement
        if old.movement and move and old.movement.junction is move.junction:
            return
        if not (old.internal or move):  # it crossed within one step
            move = next((m for m in old.outgoing if m.exit.edge == lane.edge), None)
        if old.internal:
            self._leave(follower, row, step, driven)
        if move and move.junction in self._watched:
            ring = self.history.rings[slot]
            line = ring[(row - 1) % len(ring), DRIVEN]
            self._ranks[move.approach] += 1
            rank = self._ranks[move.approach]
            follower.crossings.append(_UnderWay(move, rank, follower.last_exit, line, step))
            if not lane.internal:
                self._leave(follower, row, step, driven)

    def _note_footway(self, follower: _Follower, lane: Lane, step: float) -> None:
        """A person has one traversal, from the first walking area to the last."""
        if follower.crossings:
            follower.crossings[0].movement = replace(follower.crossings[0].movement, exit=lane)
        elif junction := self._footways.get(lane.edge):
            move = Movement(junction, lane, (), lane, ON_FOOT, "", -1, "", 0.0)
            follower.crossings.append(_UnderWay(move, 0, 0.0, 0.0, step))

    def hardest_brakings(self, only_the_gone: bool) -> Iterator[tuple[str, float]]:
        for slot in self._gone if only_the_gone else self._followers:
            if not (who := self._followers[slot].who).person:
                yield who.name, round(self._traces[slot].hardest, 3)

    def _leave(self, follower: _Follower, row: int, step: float, driven: float) -> None:
        follower.last_exit = step
        if follower.crossings and follower.crossings[-1].exit == math.inf:
            follower.crossings[-1].exit, follower.crossings[-1].exit_row = driven, row

    def finished(self) -> list[Traversal]:
        """Return the traversals that have ended, in an order that no batch boundary affects."""
        traversals, gone = [], set(self._gone)
        for slot, follower in self._followers.items():
            while follower.crossings:
                crossing = follower.crossings[0]
                end, row = crossing.exit + follower.who.length + _AFTER_M, NONE
                if end < math.inf:
                    row = row_past(self.history, slot, crossing.exit_row, end)
                if row == NONE and slot not in gone:
                    break
                last_row = self._last_row(slot) if row == NONE else row
                traversals.append(self._cut(slot, follower.crossings.pop(0), last_row))
        return sorted(traversals, key=lambda traversal: (traversal.last_step, traversal.who.name))

    def queued(self) -> list[Traversal]:
        """Return the way so far of those near a stop line, the first of each queue first."""
        waiting = []
        for slot, follower in self._followers.items():
            if follower.lane and not (follower.who.person or follower.lane.internal):
                lane, distance = self._next_line(slot, follower.lane)
                if distance < _BEFORE_M:
                    waiting.append((distance, slot, lane))
        return [self._cut_queued(slot, lane, distance) for distance, slot, lane in sorted(waiting)]

    def _next_line(self, slot: int, lane: Lane) -> tuple[Lane, float]:
        """Return the approach of a watched junction that a vehicle is bound for, and how far."""
        ring = self.history.rings[slot]
        row = ring[self._last_row(slot) % len(ring)]
        front = shapely.Point(row[[X, Y]] + row[[UX, UY]] * row[HALF])
        distance = lane.length * (
            1 - shapely.LineString(lane.shape).project(front, normalized=True)
        )
        while distance < _BEFORE_M and lane.outgoing:
            move = lane.outgoing[0]
            if move.junction in self._watched:
                return lane, distance
            lane, distance = move.exit, distance + move.length + max(move.exit.length, 0.1)
        return lane, math.inf

    def _cut_queued(self, slot: int, lane: Lane, distance: float) -> Traversal:
        move, last_row, ring = lane.outgoing[0], self._last_row(slot), self.history.rings[slot]
        if len(lane.outgoing) > 1:
            move = replace(
                move, via=(), exit=replace(lane, id=UNKNOWN), direction=UNKNOWN, signal=""
            )
        self._ranks[lane] += 1
        line, since = ring[last_row % len(ring), DRIVEN] + distance, self._followers[slot].last_exit
        return self._cut(slot, _UnderWay(move, self._ranks[lane], since, line, math.inf), last_row)

    def _last_row(self, slot: int) -> int:
        return self._traces[slot].rows - 1

    def _track(self, slot: int, last_row: int, since_driven: float) -> Array:
        rows = max(last_row - self._max_steps // 2, 0), last_row
        steps = min(steps_back(self.history, slot, rows, since_driven), self._max_steps)
        track = np.empty((steps, COLUMNS))
        copy_track(self.history, slot, last_row, track)
        return track

    def _cut(self, slot: int, crossing: _UnderWay, last_row: int) -> Traversal:
        follower, track = (
            self._followers[slot],
            self._track(slot, last_row, crossing.line - _BEFORE_M),
        )
        who, last_step = follower.who, int(track[-1, STEP])
        new_rows, follower.cut_until = min(last_step - follower.cut_until, len(track)), last_step
        enters = row_where(track, DRIVEN, crossing.line - _EDGE_M)
        leaves = row_where(track, DRIVEN, crossing.exit + who.length + _EDGE_M)
        return Traversal(
            who, crossing.movement, crossing.rank, crossing.since, int(track[0, STEP]),
            last_step, Party(track, who.width, enters, leaves), crossing.entered, new_rows,
        )  # fmt: skip

    def recent_tracks(self, step: int) -> Iterator[tuple[Identity, Array]]:
        """Yield the track so far of each vehicle that was still on the road at a step."""
        for slot, follower in self._followers.items():
            last_row, ring = self._last_row(slot), self.history.rings[slot]
            if last_row >= 0 and ring[last_row % len(ring), STEP] >= step:
                yield follower.who, self._track(slot, last_row, -math.inf)

    def forget_the_gone(self) -> None:
        for slot in self._gone:
            del self._followers[slot]
        self._free += self._gone
        self._gone = []
