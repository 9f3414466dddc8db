"""A crash in the field's terms: its pre-crash type, its delta-v and its risk of death."""

import cmath
import math
from collections.abc import Sequence

from sumo_intersafe.geometry.network import Movement
from sumo_intersafe.recording.traversals import Sighted

_IN_LINE = math.radians(30)
_OPPOSITE = math.radians(135)


def _between(one: float, other: float) -> float:
    return abs(math.remainder(one - other, math.tau))


def _direction(move: Movement) -> float:
    dx, dy = move.approach.shape[-1] - move.approach.shape[-2]
    return math.atan2(dy, dx)


def _along_one_road(a: Sighted, b: Sighted) -> str:
    ahead = (complex(*b.front) - complex(*a.front)) * cmath.rect(1, -a.heading)
    return "rear-end" if abs(ahead.imag) < (a.who.width + b.who.width) / 4 else "sideswipe"


def _at_a_junction(one: Movement, other: Movement, left_hand: bool) -> str:
    """In left-hand traffic the names keep their meaning: a left turn is one across the traffic."""
    turns = {one.turn, other.turn}
    across = bool(turns & {"right" if left_hand else "left", "u_turn"})
    merges = one.exit.edge == other.exit.edge
    if _between(_direction(one), _direction(other)) > _OPPOSITE:
        return "LTAP/OD" if across else "other"
    if across:
        return "LTIP" if merges else "LTAP/LD"
    return "RTIP" if merges and turns != {"straight"} else "SCP"


def crash_type(a: Sighted, b: Sighted, moves: Sequence[Movement | None], left_hand: bool) -> str:
    if b.who.person or a.who.cyclist or b.who.cyclist:
        return "pedestrian" if b.who.person else "cyclist"
    one, other = moves
    if one and other and one.approach is other.approach:
        return "rear-end"
    if one and other and _between(_direction(one), _direction(other)) > _IN_LINE:
        return _at_a_junction(one, other, left_hand)
    same_road = one and other and one.approach.edge == other.approach.edge
    return (
        _along_one_road(a, b) if same_road or _between(a.heading, b.heading) < _IN_LINE else "other"
    )


def delta_v(a: Sighted, b: Sighted) -> float:
    """Return the larger change of velocity in a fully inelastic crash, in m/s."""
    masses = a.who.mass, b.who.mass
    return _closing(a, b) * (max(masses) / sum(masses) if min(masses) > 0 else 0.5)


def _closing(a: Sighted, b: Sighted) -> float:
    return abs(cmath.rect(a.speed, a.heading) - cmath.rect(b.speed, b.heading))


def risk_of_death(a: Sighted, b: Sighted) -> float:
    """Return it for whoever fares worse.

    Occupants follow Joksch (1993). Pedestrians follow Rosén and Sander (2009), by the speed of the
    vehicle, and that curve stands in for cyclists too.
    """
    if b.who.person or a.who.cyclist or b.who.cyclist:
        impact = a.speed if b.who.person else _closing(a, b)
        return 1 / (1 + math.exp(6.9 - 0.090 * 3.6 * impact))
    return min((delta_v(a, b) / 31.74) ** 4, 1.0)
