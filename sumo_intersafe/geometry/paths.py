"""The lanes that a vehicle has come along and will take."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from sumo_intersafe.geometry.network import Lane, Movement

MAX_LANES_AHEAD = 40
_MAX_LANES_BEHIND = 24


class Path(NamedTuple):
    lanes: tuple[Lane, ...]
    here: int
    """The index of the lane that the front bumper is on."""
    blocked: bool
    """The last lane has no link along the route, or the route ends on it."""
    best_lane_offset: int
    """How many lanes the vehicle must then move away from the kerb; negative toward it."""
    way_out: tuple[Lane, ...] = ()
    """The lane that it must change to and those after it, if it would wait with its tail in a
    junction. It then takes its turn at the next one beforehand, so that nobody can shut it in."""
    guessed: bool = False
    """Somewhere ahead, one of several links was chosen. SUMO may yet take another."""
    obstacle: str = ""
    """The edge of the route that the last lane has no link to."""
    vehicle_class: str = "ignoring"

    @property
    def lane(self) -> Lane:
        return self.lanes[self.here]

    @property
    def length(self) -> float:
        """From the start of the present lane to the end of the last."""
        return sum(lane.length for lane in self.lanes[self.here :])


class Ahead(NamedTuple):
    lanes: tuple[Lane, ...]
    obstacle: str | None
    """The edge to which the last lane has no link, "" at the end of the route, or else None."""
    guessed: bool


def _predecessor(lane: Lane, driven: Sequence[Lane]) -> Lane | None:
    """Return the lane before this one: the one driven, one beside it, or else the straightest."""
    if move := lane.movement:
        index = move.via.index(lane)
        return move.via[index - 1] if index else move.approach
    options = [move.via[-1] if move.via else move.approach for move in lane.incoming]
    for move, option in zip(lane.incoming, options, strict=True):
        if driven and move.approach is driven[-1]:  # it crossed between two looks
            return option
    for old in reversed(driven):
        if old in options:
            return old
        for option in options:
            if option.edge == old.edge:
                return option
    if driven and driven[-1].movement and driven[-1].movement.exit.edge == lane.edge:
        return driven[-1].movement.via[-1]  # after a lane change SUMO leaves the tail there
    moves = [move for move in lane.incoming if move.via]
    return min(moves, key=lambda move: move.bend).via[-1] if moves else None


@lru_cache(maxsize=20_000)
def lanes_behind(lane: Lane, driven: tuple[Lane, ...], covering: float) -> tuple[Lane, ...]:
    """Return the lanes before `lane`, back over `covering` metres outside junctions.

    `driven` holds what is known of the vehicle's past, oldest first.
    """
    behind: list[Lane] = []
    if driven and driven[-1].edge == lane.edge:
        driven = driven[:-1]
    while (covering > 0 or lane.internal or lane.two_way) and len(behind) < _MAX_LANES_BEHIND:
        earlier = _predecessor(lane, driven)
        if earlier is None:
            break
        behind.append(lane := earlier)
        covering -= 0.0 if lane.internal or lane.two_way else lane.length
        while any(old.edge == lane.edge for old in driven):
            driven = driven[:-1]
    return tuple(reversed(behind))


def _step_left(earlier: Lane, later: Lane) -> float:
    """Return how far left a vehicle has changed lane, if its tail is still on the old way."""
    if later.internal or not earlier.movement or earlier.movement.exit is later:
        return 0.0
    (x, y), (on_x, on_y) = earlier.movement.exit.points[:2]
    new_x, new_y = later.points[0]
    length = max(math.hypot(on_x - x, on_y - y), 1e-9)
    return float(((on_x - x) * (new_y - y) - (on_y - y) * (new_x - x)) / length)


def drags_on(lanes: Sequence[Lane]) -> list[float]:
    """Return how far left of each lane the later lane changes have dragged a tail."""
    steps = [_step_left(*pair) for pair in pairwise(lanes)]
    return [*accumulate(reversed(steps), initial=0.0)][::-1]


def point_behind(
    lanes: Sequence[Lane], position: float, left: float, drags: bool
) -> tuple[int, tuple[float, float]]:
    """Return the lane, by index, and the place of a point of a body. The front is on the last."""
    index = len(lanes) - 1
    while position < 0 and index:
        index -= 1
        position += lanes[index].length
        if step := _step_left(lanes[index], lanes[index + 1]):
            left = left + step if drags else 0.0
    return index, lanes[index].point_at(position, left)


@lru_cache(maxsize=20_000)
def _links(lane: Lane, edge: str, vehicle_class: str) -> list[Movement]:
    return [m for m in lane.outgoing if m.exit.edge == edge and m.exit.allows(vehicle_class)]


def forget_links() -> None:
    """Call this when a lane's length or permissions have changed."""
    _links.cache_clear()
    lanes_behind.cache_clear()


def lanes_ahead(
    lane: Lane,
    edges: Sequence[str],
    vehicle_class: str,
    covering: float,
    choose: Callable[[list[Movement]], Movement],
) -> Ahead:
    """Return the lanes over `covering` metres after `lane`.

    `edges` is the route after the current edge, or after the approach while inside a junction.
    `choose` settles between several links from one lane to the same edge.
    """
    ahead, guessed = list[Lane](), False
    if move := lane.movement:
        ahead += (*move.via[move.via.index(lane) + 1 :], move.exit)
        lane, edges = move.exit, edges[1:]
        covering -= lane.length
    for edge in edges:
        if (covering <= 0 and not lane.two_way) or len(ahead) > MAX_LANES_AHEAD - 5:
            return Ahead(tuple(ahead), None, guessed)
        moves = _links(lane, edge, vehicle_class)
        if not moves:
            return Ahead(tuple(ahead), edge, guessed)
        move = moves[0] if len(moves) == 1 else choose(moves)
        guessed |= len(moves) > 1
        ahead += (*move.via, move.exit)
        lane = move.exit
        covering -= lane.length
    return Ahead(tuple(ahead), "", guessed)


def _paths_beside(path: Path, edges: Mapping[str, Sequence[Lane]], reach: float) -> Iterator[Path]:
    route = [lane.edge for lane in path.lanes[path.here + 1 :] if not lane.internal]
    route += [path.obstacle] * bool(path.obstacle)
    for lane in edges[path.lane.edge][max(path.lane.index - 1, 0) : path.lane.index + 2]:
        if lane is not path.lane and lane.allows(path.vehicle_class):
            ahead = lanes_ahead(lane, route, path.vehicle_class, math.inf, lambda moves: moves[0])
            behind = lanes_behind(lane, path.lanes[: path.here], reach)
            lanes = (*behind, lane, *ahead.lanes)
            best_lane_offset = way_to_link(lanes[-1], edges[lanes[-1].edge], ahead.obstacle)
            yield Path(lanes, len(behind), True, best_lane_offset)


def paths_beside(
    path: Path, edges: Mapping[str, Sequence[Lane]], reach: float, stride: float
) -> Iterator[tuple[float, Path]]:
    """Yield each path that a lane change may lead to, and how far on its lane starts.

    SUMO moves a vehicle on before it moves it over. So the roads count too that begin within a
    step's `stride` of the end of its lane.
    """
    start = 0.0
    for here, lane in enumerate(path.lanes[path.here :], path.here):
        if here == path.here or not lane.internal:
            for beside in _paths_beside(path._replace(here=here), edges, reach):
                yield start, beside
        if (start := start + lane.length) > path.lane.length + stride:
            return


def way_to_link(lane: Lane, beside: Sequence[Lane], edge: str | None) -> int:
    """Return how many lanes away the nearest one is that leads to `edge`; 0 if none does."""
    offsets = [
        other.index - lane.index
        for other in beside
        if edge and any(move.exit.edge == edge for move in other.outgoing)
    ]
    return min(offsets, key=abs, default=0)
