"""Where people at a junction are, and where they may be soon."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.traffic.people import IMMINENT_S
from sumo_intersafe.geometry.network import Junction, Lane, Network
from sumo_intersafe.simulation.backends.link import Link

_BRISK_MPS = 1.7
_WAITING_S = 1.0
_AHEAD_M = 12.0
_SPACING_M = 1.0


def _spots(way: list[Array]) -> Array:
    points = np.array(way)
    along = np.concatenate(([0.0], np.hypot(*np.diff(points, axis=0).T).cumsum()))
    walked = np.arange(0.0, min(along[-1], _AHEAD_M) + _SPACING_M / 2, _SPACING_M)
    x, y = (np.interp(walked, along, axis) for axis in points.T)
    return np.column_stack((x, y, walked / _BRISK_MPS))


def _crossing_spots(person: Any, name: str, crossing: Lane, on_it: bool) -> Iterator[Array]:
    """Yield the spots on a person's way across, then those at the crossing's two sides.

    A car that stopped between the sides would block the crossing for the others.
    """
    place, (start, end) = np.array(person.getPosition(name)), crossing.shape[[0, -1]]
    along = (end - start) / max(math.dist(start, end), 1e-6)
    way = [place]
    if not on_it:
        way += sorted((start, end), key=lambda point: math.dist(point, place))
    elif person.getWaitingTime(name) <= _WAITING_S:
        angle = math.radians(person.getAngle(name))
        far = end if along @ (math.sin(angle), math.cos(angle)) > 0 else start
        way.append(place + along * (along @ (far - place)))
    yield (spots := _spots(way))
    middle = start + np.outer((spots[:, :2] - start) @ along, along)
    for side in (-0.5, 0.5):
        edge = middle + np.array((-along[1], along[0])) * side * crossing.width
        yield np.column_stack((edge, np.maximum(spots[:, 2], IMMINENT_S)))


def footsteps(link: Link, network: Network, junction: Junction) -> Array:
    """Return a line of x, y and the least seconds to get there, for each spot ahead of someone."""
    lines, person = [np.zeros((0, 3))], link.api.person
    for edge in (*junction.crossings, *junction.walking_areas):
        for name in link.api.edge.getLastStepPersonIDs(edge):
            on_it = edge in junction.crossings
            if not on_it and person.getWaitingTime(name) > _WAITING_S:
                # At the kerb, perhaps for the very car that would wait for them.
                lines.append(np.array([(*person.getPosition(name), math.inf)]))
                continue
            crossing = edge if on_it else person.getNextEdge(name)
            if crossing in junction.crossings:
                lines += _crossing_spots(person, name, network.edges[crossing][0], on_it)
            else:
                lines.append(_spots([np.array(person.getPosition(name))]))
    return np.vstack(lines)
