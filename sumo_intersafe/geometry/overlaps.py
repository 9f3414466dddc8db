"""Find movements of neighbouring junctions that are drawn over each other.

Where two junctions have no room between them, netconvert leaves a stub of an edge and lets their
lanes overlap. SUMO declares no conflict there. Roads that cross with no such stub may be a bridge.
"""

from functools import lru_cache

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.network import Junction, Lane, Movement

_STUB_M = 1.0
_NEAR_M = 2.0
"""Centre lines this close are not those of two lanes side by side."""
_SPACING_M = 0.5


@lru_cache(maxsize=2048)
def _points(move: Movement) -> Array:
    spots = [lane.point_at(at) for lane in move.via for at in np.arange(0, lane.length, _SPACING_M)]
    return np.array(spots).reshape(-1, 2)


def _near(one: Movement, other: Movement) -> bool:
    if one.exit is other.approach or other.exit is one.approach:
        return False
    apart = _points(one)[:, np.newaxis] - _points(other)
    return bool(((apart * apart).sum(axis=2) < _NEAR_M**2).any())


def _is_stub(lane: Lane) -> bool:
    return lane.length < _STUB_M


@lru_cache(maxsize=20_000)
def overlapping(move: Movement | None) -> tuple[Movement, ...]:
    if move is None:
        return ()
    beyond = [m.approach.incoming for m in move.junction.movements if _is_stub(m.approach)]
    beyond += [m.exit.outgoing for m in move.junction.movements if _is_stub(m.exit)]
    junctions = dict.fromkeys(moves[0].junction for moves in beyond if moves)
    others = (m for j in junctions if j is not move.junction for m in j.movements)
    return tuple(other for other in others if _near(move, other))


@lru_cache(maxsize=4096)
def drawn_over(junction: Junction) -> tuple[Junction, ...]:
    others = (other for move in junction.movements for other in overlapping(move))
    return tuple(dict.fromkeys(other.junction for other in others))
