"""Where people at a junction are, and where they may be soon."""

import math
from collections.abc import Iterator

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.simulation.link import Link

_BRISK_MPS = 1.7
_WAITING_S = 1.0
_AHEAD_M = 12.0
_SPACING_M = 1.0


def _way(link: Link, network: Network, name: str, junction: Junction, edge: str) -> Iterator[Array]:
    """Yield a person's place, then the ends of the crossing that they are on or walking to."""
    person = link.api.person
    yield (place := np.array(person.getPosition(name)))
    if person.getWaitingTime(name) > _WAITING_S:
        return
    crossing = edge if edge in junction.crossings else person.getNextEdge(name)
    if crossing not in junction.crossings:
        return
    start, end = network.edges[crossing][0].shape[[0, -1]]
    along = (end - start) / max(float(np.hypot(*(end - start))), 1e-6)
    if crossing == edge:
        angle = math.radians(person.getAngle(name))
        far = end if along @ (math.sin(angle), math.cos(angle)) > 0 else start
        yield place + along * (along @ (far - place))
    else:
        yield from sorted((start, end), key=lambda point: float(np.hypot(*(point - place))))


def footsteps(link: Link, network: Network, junction: Junction) -> Array:
    """Return a line of x, y and the least seconds to get there, for each spot ahead of someone."""
    lines = [np.zeros((0, 3))]
    for edge in (*junction.crossings, *junction.walking_areas):
        for name in link.api.edge.getLastStepPersonIDs(edge):
            if edge not in junction.crossings and link.api.person.getWaitingTime(name) > _WAITING_S:
                continue  # at the kerb, perhaps for the very car that would wait for them
            way = np.array(list(_way(link, network, name, junction, edge)))
            along = np.concatenate(([0.0], np.hypot(*np.diff(way, axis=0).T).cumsum()))
            spots = np.arange(0.0, min(along[-1], _AHEAD_M) + _SPACING_M / 2, _SPACING_M)
            x, y = (np.interp(spots, along, axis) for axis in way.T)
            lines.append(np.column_stack((x, y, spots / _BRISK_MPS)))
    return np.vstack(lines)
