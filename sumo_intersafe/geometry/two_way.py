"""A stretch of lanes that is used in both directions, as one long junction.

Its passage runs from the stop line before the stretch to the exit after it. The hold lines then
keep oncoming traffic out until the stretch is clear.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sumo_intersafe.geometry.network import Junction, Lane, Movement
from sumo_intersafe.geometry.passages import Body, Passage, trail


@lru_cache(maxsize=20_000)
def _movement(stretch: Junction, first: Movement, via: tuple[Lane, ...], end: Lane) -> Movement:
    return replace(first, junction=stretch, via=via, exit=end, state="M")


def two_way_passages(
    lanes: Sequence[Lane], body: Body, apron: float
) -> Iterator[tuple[int, Passage]]:
    """Yield each passage over such a stretch, with the index in `lanes` of its approach."""
    roads = [index for index, lane in enumerate(lanes) if not lane.internal]
    for number, approach in enumerate(roads[:-1]):
        stretch, first = lanes[roads[number + 1]].two_way, lanes[approach + 1].movement
        if not (stretch and first) or (number and lanes[approach].two_way):
            continue
        end = next((index for index in roads[number + 1 :] if not lanes[index].two_way), len(lanes))
        via, last = tuple(lanes[approach + 1 : end]), lanes[min(end, len(lanes) - 1)]
        before = trail(lanes[approach::-1], body.length + apron)[::-1]
        own = (*before, *via, *trail(lanes[end:], body.length + apron))
        move = _movement(stretch, first, via, last)
        yield approach, Passage(stretch, move, own, len(before) - 1, body, apron)


def oppose(one: Passage, other: Passage) -> bool:
    """Tell whether two passages use some two-way lane in opposite directions."""
    edges = {lane.edge for lane in other.lanes if lane.two_way}
    return any(lane.two_way and lane.reverse_edge in edges for lane in one.lanes)
