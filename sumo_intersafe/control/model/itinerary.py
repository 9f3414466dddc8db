"""The junctions on a vehicle's path."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from sumo_intersafe.control.model.conflicts import Conflicts, KnownPassage
from sumo_intersafe.control.model.records import INF, NONE, Road
from sumo_intersafe.geometry.network import Junction, Lane, Network
from sumo_intersafe.geometry.passages import (
    LATERAL_STEP_M,
    OVERTAKING_M,
    Body,
    Passage,
    cut_passage,
)
from sumo_intersafe.geometry.paths import Path, lanes_behind
from sumo_intersafe.geometry.slants import Slant
from sumo_intersafe.geometry.two_way import two_way_passages
from sumo_intersafe.rows import Table, table_of


class Itinerary(NamedTuple):
    """Distances count from the start of the vehicle's lane."""

    roads: Table[Road]
    came_from: int
    kerb_lane: int
    """The first lane of the last edge. An edge's lanes are numbered in a row."""
    passages: tuple[tuple[float, KnownPassage], ...]
    """Each with the distance to its stop line."""
    lines: tuple[float, ...]
    """All stop lines, supervised or not."""
    signals: tuple[float, ...]
    """The next two stop lines with a traffic light."""
    signal_link: int
    """The number of the first internal lane past the next of them."""
    crossing: float
    """The next junction with a pedestrian crossing, or the one that the vehicle is in."""
    unsupervised: float
    """Likewise, the next junction with conflicts that is not supervised."""
    end: float
    """Where the path ends."""
    narrows: float
    """Where SUMO may stop it because it sticks out of its lane, or for oncoming traffic."""
    changes_lane: bool
    overtakes: bool
    """It may soon be on a lane from which it can pull out against the traffic."""


def _prospects(
    network: Network, path: Path, body: Body, apron: float
) -> Iterator[tuple[float, Passage]]:
    """Yield the passages that a vehicle will have as it changes lane toward its way out.

    Each comes with how far its stop line lies before the dead end.
    """
    last, side = path.lanes[-1], 1 if path.best_lane_offset > 0 else -1
    body = body.centred()
    if body.swing:
        body = body.changing_lane((side if network.left_hand else -side) * last.width)
    for index in range(last.index + side, path.way_out[0].index + side, side):
        lane = network.edges[last.edge][index]
        behind = lanes_behind(lane, path.lanes[:-1], 2 * (body.length + apron))
        lanes = (*behind, *(path.way_out if lane is path.way_out[0] else (lane,)))
        yield 0.0, cut_passage(network.ends[last.edge], lanes, len(behind), body, apron)
        move = behind[-1].movement if behind else None  # its tail is still in that junction
        if move and (approach := len(behind) - len(move.via) - 1) >= 0:
            passage = cut_passage(move.junction, lanes, approach, body, apron)
            yield last.length + move.length, passage


def _to_neighbour(network: Network, lane: Lane, side: int) -> float:
    """Inside a junction, lanes need not run side by side, and hold lines keep bodies apart."""
    lanes, index = network.edges[lane.edge], lane.index + side
    if lane.internal or not 0 <= index < len(lanes):
        return INF
    return (-side if network.left_hand else side) * (lane.width + lanes[index].width) / 2


def _road(network: Network, lane: Lane, start: float) -> tuple[float, ...]:
    """Return the fields of a `Road`."""
    lower, higher = _to_neighbour(network, lane, -1), _to_neighbour(network, lane, 1)
    return start, lane.number, lane.signed, lane.internal, lane.length, lower, higher


def plan_itinerary(
    network: Network,
    supervised: set[Junction],
    conflicts: Conflicts,
    path: Path,
    body: Body,
    apron: float,
    slant: Slant,
) -> Itinerary:
    lanes, here = path.lanes, path.here
    apron = max(apron, OVERTAKING_M) if body.oncoming else apron
    starts = [0.0, *accumulate(lane.length for lane in lanes)]
    starts = [start - starts[here] for start in starts]
    passages, lines, signals, crossing, signal_link = [], [], list[float](), INF, NONE
    unsupervised = INF
    for index, lane in enumerate(lanes):
        junction = network.ends.get(lane.edge)
        if junction is None or (index == len(lanes) - 1 and not path.blocked):
            continue
        line = starts[index + 1]
        lines.append(line)
        passage = cut_passage(junction, lanes, index, body, apron)
        if slant.angle and slant.at < line + passage.cleared:
            passage = passage._replace(slant=slant.seen_from(line).rounded(body.length))
        if path.best_lane_offset and passage.lanes[-1] is lanes[-1]:
            side = 1 if (path.best_lane_offset > 0) != network.left_hand else -1
            passage = passage._replace(sideways=side * lanes[-1].width)
        if index >= here and passage.movement and passage.movement.signal:
            signal_link = signal_link if signals else lanes[index + 1].number
            signals.append(line)
        ahead = line + passage.cleared - body.length > 0
        if ahead and junction.crossings:
            crossing = min(crossing, line)
        if ahead and junction not in supervised and junction.has_conflicts:
            unsupervised = min(unsupervised, line)
        known = path.blocked or line + passage.end <= starts[-1]
        if junction in supervised and line + passage.end > 0 and known:
            passages.append((line, passage))
    for index, passage in two_way_passages(lanes, body, apron):
        ends = {lane.movement.junction for lane in passage.lanes if lane.movement}
        if starts[index + 1] + passage.end > 0 and not ends.isdisjoint(supervised):
            passages.append((starts[index + 1], passage))
    for before, passage in _prospects(network, path, body, apron) if path.way_out else ():
        if passage.junction in supervised:
            passages.append((starts[-1] - before, passage._replace(prospective=True)))
    passages.sort(key=lambda item: round(item[0], 6))
    known_passages = tuple((line, conflicts.known(passage)) for line, passage in passages)
    onward = zip(lanes[here:], starts[here:], strict=False)
    roads = table_of(Road, [_road(network, lane, start) for lane, start in onward])
    came_from = lanes[here - 1].number if here else NONE
    soon = lanes[here : here + 4]
    changes_lane = any(len(network.edges[lane.edge]) > 1 for lane in soon)
    kerb_lane = lanes[-1].number - lanes[-1].index
    sticks_out = (line for line, one in passages if abs(one.way_back_in) > LATERAL_STEP_M)
    passing = (
        at
        for at, lane in zip(starts[here:], lanes[here:], strict=False)
        if lane.shared and not lane.two_way
    )
    narrows = min((*sticks_out, *passing), default=INF)
    return Itinerary(
        roads, came_from, kerb_lane, known_passages, tuple(lines), (*signals, INF, INF)[:2],
        signal_link, crossing, unsupervised, starts[-1], narrows, changes_lane,
        any(lane.opposite for lane in soon),
    )  # fmt: skip
