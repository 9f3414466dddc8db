"""The bodies of long or sharply turning vehicles, as SUMO's own collision check sees them.

SUMO reports only the front point and an angle, which for a tram or trailer is that of its first
part. The body is the chord from the front to the rear point, and on a bend it is shorter. A
jointed body also bulges out to each point where two of its lanes meet.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress, count, pairwise

from sumo_intersafe.geometry.bodies import CHORD_STRETCH
from sumo_intersafe.geometry.network import Lane, Movement, Network
from sumo_intersafe.geometry.passages import LONG_M
from sumo_intersafe.geometry.paths import lanes_behind, point_behind

_SHARP = math.radians(110)
_SQUEEZED = 0.9
"""A lane that is drawn at less than this share of its length shortens the bodies on it."""

Places = Callable[[Sequence[int]], tuple[list[float], list[float]]]
"""From indices of vehicles to their positions along their lanes, and left of their centres."""


@dataclass(slots=True)
class _Tail:
    length: float
    jointed: bool
    lanes: tuple[Lane, ...] = ()
    """The lanes that it may reach back over, ending with the front's."""
    place: tuple[float, float] = (-1.0, 0.0)
    """Along the lane, and left of its centre."""
    chord: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def leads_to(self, lane: Lane) -> bool:
        """Tell whether it has come onto a road the right way, if not yet round, as in a U-turn."""
        last = self.lanes[-1] if self.lanes else None
        return bool(last and (last.movement.exit if last.movement else last).edge == lane.edge)


class Chords:
    def __init__(self, network: Network, sideways: bool = False, sublanes: bool = False) -> None:
        self.network, self._all = network, sideways
        """SUMO adds a slant for show to the angle of one who moves sideways."""
        self._drags = sublanes
        self._tails: dict[str, _Tail] = {}
        self._lengths: dict[str, float] = {}
        self._lanes: list[str] = []
        self._seen_lanes: set[str] = set()
        self._sharp_lanes: set[str] = set()

    def add(self, name: str, length: float, jointed: bool) -> None:
        self._lengths[name] = length
        if length > LONG_M or self._all:
            self._tails[name] = _Tail(length, jointed)

    def restart(self, name: str) -> None:
        """Forget the lanes behind a vehicle that has jumped."""
        if name in self._tails:
            self._tails[name].lanes = ()

    def remove(self, name: str) -> None:
        self._lengths.pop(name, None)
        self._tails.pop(name, None)

    def _watch_sharp_turns(self, names: Sequence[str], lanes: list[str]) -> None:
        if not self._seen_lanes.issuperset(lanes):
            for name in set(lanes) - self._seen_lanes:
                lane = self.network.lanes.get(name)
                if lane and (_is_squeezed(lane) or (lane.movement and _folds(lane.movement))):
                    self._sharp_lanes.add(name)
            self._seen_lanes.update(lanes)
        if not self._sharp_lanes.isdisjoint(lanes):
            for name, lane_id in zip(names, lanes, strict=True):
                if lane_id in self._sharp_lanes and name in self._lengths:
                    self._tails.setdefault(name, _Tail(self._lengths[name], False))

    def find(
        self, names: Sequence[str], lanes: list[str], angles: list[float], places: Places
    ) -> list[tuple[int, float, float, float]]:
        """Return the index, compass angle, length and bulge of each body that needs correcting."""
        if lanes != self._lanes:
            self._lanes = lanes
            self._watch_sharp_turns(names, lanes)
        if not self._tails:
            return []
        found = []
        indices = list(compress(count(), map(self._tails.__contains__, names)))
        (positions, offsets), side = places(indices), -1 if self.network.left_hand else 1
        for index, position, offset in zip(indices, positions, offsets, strict=True):
            tail, lane = self._tails[names[index]], self.network.lanes.get(lanes[index])
            if lane is None:
                continue
            if not tail.leads_to(lane) and _overtakes(lane, position, angles[index]):
                found.append((index, _against(lane, position, tail.length), tail.length, 0.0))
                continue
            if not tail.lanes or tail.lanes[-1] is not lane:
                tail.lanes = (*lanes_behind(lane, tail.lanes, tail.length), lane)
                tail.place = -1.0, 0.0
            if (place := (position, side * offset)) != tail.place:
                tail.place, tail.chord = place, _chord(tail, *place, self._drags)
            # A short body's past lanes are a guess, and SUMO's own angle is right for it.
            short = tail.length <= LONG_M and not self._all
            if tail.chord[1] > 0:
                found.append((index, angles[index] if short else tail.chord[0], *tail.chord[1:]))
            if (
                short
                and not lane.internal
                and lane.id not in self._sharp_lanes
                and position > tail.length
            ):
                del self._tails[names[index]]
        return found


def _overtakes(lane: Lane, position: float, angle: float) -> bool:
    """Tell one who drives against a lane's direction. Its body does not lie back along that."""
    if not lane.opposite or lane.internal:
        return False
    (x, y), (on_x, on_y) = (lane.point_at(position + way) for way in (-0.5, 0.5))
    return math.cos(math.atan2(on_x - x, on_y - y) - math.radians(angle)) < 0


def _against(lane: Lane, position: float, length: float) -> float:
    """Return the compass angle of one who overtakes. Its tail may be round a bend further on."""
    (x, y), rear = lane.point_at(position), position + length
    moves = [move for move in lane.outgoing if move.exit.opposite and move.direction not in "tT"]
    straightest = min(moves, key=lambda move: move.bend, default=None)
    for later in (*straightest.via, straightest.exit) if straightest else ():
        if rear > lane.length:
            lane, rear = later, rear - lane.length
    rear_x, rear_y = lane.point_at(rear)
    return math.degrees(math.atan2(x - rear_x, y - rear_y))


def _is_squeezed(lane: Lane) -> bool:
    return not lane.internal and lane.drawn_length < _SQUEEZED * lane.length - 1.0


def _has_a_kink(lane: Lane) -> bool:
    """Tell whether a lane has a corner across which a chord is too short to hold a body."""
    headings = [math.atan2(y, x) for x, y in lane.shape[1:] - lane.shape[:-1] if x or y]
    bends = (math.remainder(after - before, math.tau) for before, after in pairwise(headings))
    return any(math.cos(bend / 2) * CHORD_STRETCH < 1 for bend in bends)


def _folds(move: Movement) -> bool:
    """Tell a sharp or tight turn, or a way that is drawn backwards or much shorter than it is.

    So may two turns be together, if a body is in both at once.
    """
    spare = max(LONG_M - move.length, 0.0) / 2
    ends = move.approach.point_at(move.approach.length - spare), move.exit.point_at(spare)
    if move.exit.length < LONG_M or math.dist(*ends) * CHORD_STRETCH < LONG_M:
        return True
    if any(_has_a_kink(lane) for lane in move.via):  # as in a cyclist's indirect turn
        return True
    heading = move.approach.shape[-1] - move.approach.shape[-2]
    across = move.exit.shape[0] - move.approach.shape[-1]
    return bool(
        move.bend > _SHARP or heading @ across <= 0 or math.hypot(*across) < move.length / 2
    )


def _chord(tail: _Tail, position: float, left: float, drags: bool) -> tuple[float, float, float]:
    x, y = tail.lanes[-1].point_at(position, left)
    index, (rear_x, rear_y) = point_behind(tail.lanes, position - tail.length, left, drags)
    joints = [lane.point_at(0.0) for lane in tail.lanes[index + 1 :] if tail.jointed]
    dx, dy = x - rear_x, y - rear_y
    chord = math.hypot(dx, dy)
    bulge = max((abs((jx - x) * dy - (jy - y) * dx) for jx, jy in joints), default=0.0)
    return math.degrees(math.atan2(dx, dy)), min(chord, tail.length), bulge / max(chord, 1e-6)
