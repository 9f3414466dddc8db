"""Waiting places that are drawn so far forward that a vehicle on them sticks into another lane.

SUMO's drivers take such a place to be clear of their way, so each that passes brushes the vehicle.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sumo_intersafe.geometry.network import Junction, Lane, Movement
from sumo_intersafe.geometry.passages import CELL_M, Body
from sumo_intersafe.geometry.sweeps import overlaps, passage_of, poses_on

SLIGHT_M = 0.5
"""A deeper overlap is a crash, whatever its cause."""
_ROUNDING_M = 0.02
_SHORT_M = 0.1
"""SUMO stops a driver this far before the line."""
_SPARE_M = 0.15
_ALONG = math.cos(math.radians(45))


class Flaw(NamedTuple):
    lane: Lane
    """The waiting place is at its end."""
    waiting: Movement
    passing: Movement
    overlap: float
    """In m."""
    setback: float
    """How much further back the place would leave some room, in m."""

    @property
    def place(self) -> tuple[float, float]:
        return self.lane.point_at(self.lane.length)

    @property
    def remedy(self) -> str:
        move = self.waiting
        if self.lane.internal and self.setback < self.lane.length:
            return (
                f'Set contPos="{self.lane.length - self.setback:.1f}" on the connection from '
                f"{move.approach.id} to {move.exit.id}."
            )
        if self.lane.internal:
            return f'Set contPos="0" on the connection from {move.approach.id} to {move.exit.id}.'
        return f"Give {self.lane.id} a stopOffset of {self.lane.stop_offset + self.setback:.1f} m."


def _is_parallel(one: Lane, other: Lane) -> bool:
    a, b = (lane.shape[-1] - lane.shape[-2] for lane in (one, other))
    return bool(abs(a @ b) > _ALONG * np.hypot(*a) * np.hypot(*b))


def movements_waiting_on(lane: Lane) -> list[Movement]:
    """Return those that have a stop line or a waiting point at the end of a lane."""
    if move := lane.movement:
        return [move] * (len(move.via) > 1 and lane is move.via[0])
    return [move for move in lane.outgoing if move.via][:1]


@lru_cache(maxsize=4096)
def flaw_between(lane: Lane, body: Body, passing: Movement, its_body: Body) -> Flaw | None:
    """Compare a body that waits at the end of a lane with one that passes.

    Inside a junction, a driver waits only while the traffic of its own road runs.
    """
    for move in movements_waiting_on(lane):
        runs = not lane.internal or _is_parallel(move.approach, passing.approach)
        if not (runs and passing.via) or passing.approach is move.approach:
            continue
        passage, way = passage_of(move, body), poses_on(passage_of(passing, its_body))
        place = (lane.length if lane.internal else -lane.stop_offset) - _SHORT_M
        earlier = poses_on(passage)[: max(round((passage.apron + place) / CELL_M), 0) + 1][::-1]
        if (depth := overlaps(earlier[0], body.width, way, its_body.width).max()) > 0:
            depths = overlaps(earlier[:, np.newaxis], body.width, way, its_body.width).max(axis=1)
            cells = int(np.append(depths < -_SPARE_M, True).argmax())
            return Flaw(lane, move, passing, float(depth), cells * CELL_M)
    return None


def flaws_of(junction: Junction, body: Body) -> Iterator[Flaw]:
    """Yield the worst flaw of each waiting place.

    Turns that run deep through a place are left out: SUMO's drivers wait for those elsewhere.
    """
    moves = junction.movements
    for lane in dict.fromkeys(x for move in moves for x in (move.approach, *move.via[:1])):
        found = [
            flaw
            for passing in moves
            if _carries_cars(lane, passing)
            and (flaw := flaw_between(lane, body, passing, body))
            and flaw.overlap > _ROUNDING_M
            and (flaw.overlap <= SLIGHT_M or passing.turn == "straight")
        ]
        if found:
            yield max(found, key=lambda flaw: flaw.overlap)


def _carries_cars(lane: Lane, passing: Movement) -> bool:
    return all(one.allows("passenger") for one in (lane, passing.approach, passing.exit))
