"""Check that the orders hold no cycle of waiting.

Orders that form a ring need not be one, as each holds at one place only. So the vehicles of a ring
are moved in turns, each as far as it stays off all ground that one before it has yet to cover.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sumo_intersafe.control.audit.claims import Breach, Claim, Mover
from sumo_intersafe.control.audit.shapes import body
from sumo_intersafe.geometry.network import Junction

_STRIDE_M = 0.25
_GRAZE_M = 0.05


def _fronts(mover: Mover) -> Any:
    end = max((end for _, end in mover.junctions.values()), default=0.0)
    return np.arange(mover.least.front, max(end, mover.least.front) + _STRIDE_M, _STRIDE_M)


def _near(mover: Mover, fronts: Any, junction: Junction) -> Any:
    line, end = mover.junctions.get(junction, (0.0, 0.0))
    return (line < fronts) & (fronts < end)


def _in_line(leader: Mover, follower: Mover, count: int) -> tuple[Any, Any]:
    """Return, for each stride of a leader, the stride at which its follower would be level."""
    position, index = leader.least.front, 0
    while index + 1 < len(leader.lanes) and position > leader.lanes[index].length:
        position, index = position - leader.lanes[index].length, index + 1
    position -= follower.least.front
    for lane in follower.lanes:
        if lane is leader.lanes[index] and position > 0:
            return np.arange(count), np.arange(count) + int(position / _STRIDE_M)
        position += lane.length
    return np.arange(0), np.arange(0)


def _stuck(movers: dict[int, Mover], orders: list[tuple[int, int, Junction | None]]) -> list[int]:
    fronts = {slot: _fronts(mover) for slot, mover in movers.items()}
    bodies = {
        slot: shapely.buffer([body(mover, front) for front in fronts[slot]], -_GRAZE_M)
        for slot, mover in movers.items()
    }
    touches = []
    for first, second, junction in orders:
        if junction is None:
            strides = _in_line(movers[first], movers[second], len(fronts[first]))
            touches.append((first, second, *strides))
            continue
        ahead, behind = shapely.STRtree(bodies[second]).query(bodies[first], "intersects")
        there = _near(movers[first], fronts[first], junction)[ahead]
        there |= _near(movers[second], fronts[second], junction)[behind]
        touches.append((first, second, ahead[there], behind[there]))
    reached, before = dict.fromkeys(movers, 0), dict[int, int]()
    while reached != before:
        before, limits = reached, {slot: len(own) + 1 for slot, own in fronts.items()}
        for first, second, ahead, behind in touches:
            limits[second] = behind[ahead >= before[first]].min(initial=limits[second])
        reached = {slot: max(int(limit) - 1, before[slot]) for slot, limit in limits.items()}
    return [slot for slot in movers if reached[slot] < len(fronts[slot])]


def cycles(claim: Claim) -> Iterator[Breach]:
    movers = {mover.slot: mover for mover in claim.movers}
    orders = [order for order in claim.orders if order[0] in movers and order[1] in movers]
    if not orders:
        return
    firsts, seconds, _ = zip(*orders, strict=True)
    graph = coo_array((np.ones(len(orders)), (firsts, seconds)), (max(movers) + 1,) * 2)
    labels = connected_components(graph, connection="strong")[1]
    for label in np.flatnonzero(np.bincount(labels) > 1):
        ring = {slot: mover for slot, mover in movers.items() if labels[slot] == label}
        if stuck := _stuck(ring, [one for one in orders if one[0] in ring and one[1] in ring]):
            yield Breach(tuple(stuck), "their orders hold a cycle of waiting")
