"""The ways through a junction, or through a whole small network, that demand can take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Lane, Movement, Network

_RUN_UP_M = 150.0


class Turn(NamedTuple):
    approach: str
    exit: str
    direction: str
    heading: float
    """Of the approach, in degrees anticlockwise from east."""
    origin: str
    """The edge on which vehicles start, far enough back to brake."""
    exit_heading: float


def _heading(lane: Lane, at_end: bool) -> float:
    start, end = lane.shape[-2:] if at_end else lane.shape[:2]
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def _moves(network: Network, edge: str, forward: bool) -> list[Movement]:
    moves = [
        m for lane in network.edges[edge] for m in (lane.outgoing if forward else lane.incoming)
    ]
    return [m for m in moves if m.direction not in "tT" and m.exit.allows("passenger")]


def _origin(network: Network, edge: str) -> str:
    length, seen = network.edges[edge][0].length, {edge}
    while length < _RUN_UP_M and (moves := _moves(network, edge, forward=False)):
        lane = min(moves, key=lambda move: move.bend).approach
        if lane.edge in seen or not lane.allows("passenger"):
            break
        edge, length = lane.edge, length + lane.length
        seen.add(edge)
    return edge


def _at_junction(network: Network, name: str) -> list[Turn]:
    turns = {}
    for move in network.junction(name).movements:
        if move.approach.allows("passenger") and move.exit.allows("passenger"):
            edges = move.approach.edge, move.exit.edge
            heading = _heading(move.approach, at_end=True)
            turns[edges] = Turn(
                *edges, move.turn, heading, _origin(network, edges[0]), _heading(move.exit, False)
            )
    return list(turns.values())


def _fringe_to_fringe(network: Network) -> list[Turn]:
    turns = []
    for start in (edge for edge in network.ends if not _moves(network, edge, forward=False)):
        heading, reached = _heading(network.edges[start][0], at_end=True), [start]
        for edge in reached:
            onward = dict.fromkeys(move.exit.edge for move in _moves(network, edge, forward=True))
            reached += [name for name in onward if name not in reached]
            if not onward and edge != start:
                leaving = _heading(network.edges[edge][0], False)
                bend = math.remainder(leaving - heading, 360)
                side = "left" if bend > 0 else "right"
                direction = "straight" if abs(bend) < 40 else side if abs(bend) < 155 else "u_turn"
                turns.append(Turn(start, edge, direction, heading, start, leaving))
    return turns


def leads_on(network: Network, edge: str) -> bool:
    return bool(_moves(network, edge, forward=True))


def outer_edges(network: Network, turns: Sequence[Turn]) -> dict[str, str]:
    """Map each edge of an arm to the one at the network's fringe. An arm ends where it branches."""

    def neighbours(edge: str, forward: bool) -> set[str]:
        moves = _moves(network, edge, forward)
        return {move.exit.edge if forward else move.approach.edge for move in moves}

    found = {}
    for outer, forward in {(t.approach, True) for t in turns} | {(t.exit, False) for t in turns}:
        edge = outer
        while len(onward := neighbours(edge, forward)) == 1:
            if neighbours(inner := onward.pop(), not forward) != {edge} or inner in found:
                break
            found[edge := inner] = outer
    return found


def sole_junction(network: Network) -> str | None:
    """Return the junction with conflicts, if there is just one."""
    candidates = network.select(None)
    return candidates.pop().id if len(candidates) == 1 else None


def find_turns(network: Network, junction: str | None) -> list[Turn]:
    """Without a junction, traffic runs between the edges at which the network begins and ends."""
    turns = _at_junction(network, junction) if junction else _fringe_to_fringe(network)
    if not turns:
        hint = f"junction {junction!r} has no way across" if junction else "name a junction"
        raise IntersafeError(f"{network.files[0]}: found no way for cars to take; {hint}")
    return turns
