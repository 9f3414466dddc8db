"""Check that the orders hold no cycle of waiting.

Orders that form a ring need not be one, as each holds at one place only. So the vehicles of a ring
are moved in turns, each as far as it stays off all ground that one before it has yet to cover.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sumo_intersafe.control.audit.claims import Breach, Claim, Mover, Precedence, Span
from sumo_intersafe.control.audit.shapes import bodies

_STRIDE_M = 0.25
_GRAZE_M = 0.05

_Visit = tuple[int, Span]


def _fronts(mover: Mover, orders: list[Precedence]) -> Any:
    own = (
        one.spans[one.second == mover.slot] for one in orders if one.spans and mover.slot in one[:2]
    )
    end = max((span.cleared + span.apron for span in own), default=0.0)
    end = min(end, sum(lane.length for lane in mover.lanes))
    return np.arange(mover.least.front, max(end, mover.least.front) + _STRIDE_M, _STRIDE_M)


def _within(fronts: Any, span: Span, beyond: float) -> Any:
    return (span.line - beyond < fronts) & (fronts < span.cleared + beyond)


def _this_visit(fronts: Any, own: _Visit, other: _Visit, pairs: list[set[_Visit]]) -> Any:
    """A tram can be back at a junction before its tail has left. Each visit has an order."""
    visits = {visit for pair in pairs if other in pair for visit in pair if visit[0] == own[0]}
    lines = sorted(span.line for _, span in visits)
    return np.searchsorted(lines[1:], fronts, "right") == lines.index(own[1].line)


def _inside_both(fronts: dict[int, Any], order: Precedence) -> Any:
    assert order.spans
    one, other = order.spans
    return _within(fronts[order.first], one, 0.0) & _within(fronts[order.second], other, 0.0)


def _at_another_junction(fronts: dict[int, Any], own: Precedence, orders: list[Precedence]) -> Any:
    """Where junctions are close, a contact belongs to the one that both vehicles are inside."""
    found = np.zeros(len(fronts[own.first]), bool)
    for order in orders:
        if order.spans and fronts.keys() == set(order[:2]):
            found |= _inside_both(fronts, order)
    return found & ~_inside_both(fronts, own)


def _has_moved_on(front: float, own: Precedence, orders: list[Precedence]) -> bool:
    """Tell whether an order's first has left for another junction where the two have an order."""
    others = [one for one in orders if set(one[:2]) == set(own[:2])]
    spans = [one.spans[one.second == own.first] for one in others if one.spans]
    assert own.spans
    return front > own.spans[0].cleared and any(_within(front, span, 0.0) for span in spans)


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


def _first_touches(ones: Any, others: Any, ahead: Any, behind: Any) -> tuple[Any, Any]:
    """Return, for each stride `ahead`, the first of the strides `behind` that it touches."""
    shapely.prepare(ones)
    nearest, found = np.full((2, len(ones)), len(others))
    np.minimum.at(nearest, ahead, behind)
    window = 4
    while len(ahead):  # most touch soon, which spares the test of the rest
        due = behind < nearest[ahead] + window
        hits = shapely.intersects(ones[ahead[due]], others[behind[due]])
        np.minimum.at(found, ahead[due][hits], behind[due][hits])
        left = ~due & (found[ahead] == len(others))
        ahead, behind, window = ahead[left], behind[left], 2 * window
    strides = np.flatnonzero(found < len(others))
    return strides, found[strides]


def _stuck(movers: dict[int, Mover], orders: list[Precedence]) -> list[int]:
    fronts = {slot: _fronts(mover, orders) for slot, mover in movers.items()}
    shapes = {slot: bodies(one, fronts[slot].tolist(), _GRAZE_M) for slot, one in movers.items()}
    tree = cache(lambda slot: shapely.STRtree(shapes[slot]))
    pairs = [set(zip(one[:2], one.spans, strict=True)) for one in orders if one.spans]
    touches = []
    for order in orders:
        first, second, spans, _ = order
        if spans is None:
            level = _in_line(movers[first], movers[second], len(fronts[first]))
            touches.append((first, second, *level))
            continue
        ahead, behind = tree(second).query(shapes[first])
        (one, other), here, yonder = spans, fronts[first][ahead], fronts[second][behind]
        there = _within(here, one, 0.0) | _within(yonder, other, 0.0)
        there &= _within(here, one, one.apron) & _within(yonder, other, other.apron)
        there &= _this_visit(here, (first, one), (second, other), pairs)
        there &= _this_visit(yonder, (second, other), (first, one), pairs)
        there &= ~_at_another_junction({first: here, second: yonder}, order, orders)
        ahead, behind = _first_touches(shapes[first], shapes[second], ahead[there], behind[there])
        # After a gap it is back at the junction, in a new order.
        there = ahead <= np.append(ahead[:-1][np.diff(ahead) > 1], len(fronts[first]))[0]
        if len(ahead) and ahead[0] and _has_moved_on(fronts[first][ahead[0]], order, orders):
            continue  # it is in that gap now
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
    firsts, seconds, *_ = zip(*orders, strict=True)
    graph = coo_array((np.ones(len(orders)), (firsts, seconds)), (max(movers) + 1,) * 2)
    labels = connected_components(graph, connection="strong")[1]
    for label in np.flatnonzero(np.bincount(labels) > 1):
        ring = {slot: mover for slot, mover in movers.items() if labels[slot] == label}
        if stuck := _stuck(ring, [one for one in orders if one[0] in ring and one[1] in ring]):
            yield Breach(tuple(stuck), "their orders hold a cycle of waiting")
