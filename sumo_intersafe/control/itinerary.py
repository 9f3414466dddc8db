"""The junctions on a vehicle's path."""

from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.world import INF, NONE, ROAD
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.geometry.passages import Body, Passage, cut_passage
from sumo_intersafe.geometry.paths import Path


class Itinerary(NamedTuple):
    """Distances count from the start of the vehicle's lane."""

    road: Array
    came_from: int
    kerb_lane: int
    """The first lane of the last edge. An edge's lanes are numbered in a row."""
    passages: tuple[tuple[float, Passage], ...]
    """Each passage, with the distance to its stop line."""
    signal: float
    """The next stop line with a traffic light."""
    crossing: float
    """The next junction with a pedestrian crossing, or the one that the vehicle is in."""
    end: float
    changes_lane: bool


def plan_itinerary(
    network: Network, supervised: set[Junction], path: Path, body: Body, margin: float
) -> Itinerary:
    lanes, here = path.lanes, path.here
    starts = np.cumsum([0.0, *(lane.length for lane in lanes)])
    starts = (starts - starts[here]).tolist()
    passages, signal, crossing = [], INF, INF
    for index, lane in enumerate(lanes):
        junction = network.ends.get(lane.edge)
        if junction is None or (index == len(lanes) - 1 and not path.blocked):
            continue
        line = starts[index + 1]
        passage = cut_passage(junction, lanes, index, body, margin)
        if path.swerve and passage.lanes[-1] is lanes[-1]:
            side = 1 if (path.swerve > 0) != network.left_hand else -1
            passage = passage._replace(swerve=side * lanes[-1].width)
        if index >= here and passage.movement and passage.movement.signal:
            signal = min(signal, line)
        if junction.crossings and line + passage.cleared - body.length > 0:
            crossing = min(crossing, line)
        known = path.blocked or line + passage.end <= starts[-1]
        if junction in supervised and line + passage.end > 0 and known:
            passages.append((line, passage))
    road = np.array(
        [(starts[i], lanes[i].speed, lanes[i].number) for i in range(here, len(lanes))], ROAD
    )
    came_from = lanes[here - 1].number if here else NONE
    changes_lane = any(len(network.edges[lane.edge]) > 1 for lane in lanes[here : here + 4])
    kerb_lane = lanes[-1].number - lanes[-1].index
    return Itinerary(
        road, came_from, kerb_lane, tuple(passages), signal, crossing, starts[-1], changes_lane
    )
