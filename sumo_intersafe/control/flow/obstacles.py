"""Stop a vehicle short of one that stands in its way, although it was to go first.

An order that is broken holds its second back, and says nothing of its first. If the second stands,
the bodies themselves decide, without the room that hold lines add: the first goes on if it fits.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from sumo_intersafe.compiled import Array, entry
from sumo_intersafe.control.certificate.motion import SLACK_M, hold_point
from sumo_intersafe.control.messages import Command
from sumo_intersafe.control.records import INF, OBSTACLE, STANDING_MPS
from sumo_intersafe.control.traffic.visits import Traffic
from sumo_intersafe.control.world import World
from sumo_intersafe.geometry.bodies import NEVER, first_contacts
from sumo_intersafe.geometry.outlines import poses
from sumo_intersafe.geometry.passages import CELL_M, LATERAL_STEP_M, Passage

_GAPS_M = 0.03, -0.1, -0.25
"""The widest of these that two have now is kept. Below 0, it is the rounding of their places."""


@entry
def list_blocked(world: World, rows: Array) -> int:
    """List and count the orders whose second stands beyond its hold line."""
    count = 0
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        first, second = world.vehicles[order.first].state, world.vehicles[order.second].state
        stands = order.live and not order.prospective and second.speed_low < STANDING_MPS
        if stands and second.front_high > hold_point(world.pool, order, first.front_low) + SLACK_M:
            rows[count] = row
            count = min(count + 1, len(rows) - 1)
    return count


def _bare(passage: Passage, sublanes: bool) -> Passage:
    """Take off what a body has been widened by, unless it is not known where its tail is."""
    body = passage.body
    rounding = LATERAL_STEP_M if sublanes and not body.tractor else 0.0
    bare = body._replace(width=body.width - 2 * body.play - rounding, play=0.0)
    return passage if body.swing and body.play else passage._replace(body=bare._replace(swing=0.0))


@lru_cache(maxsize=256)
def _touching(moving: Passage, standing: Passage, row: int, gap: float) -> Array:
    """Tell, for each pose of one passage, whether it is within a gap of one pose of another."""
    parts, widths = poses(moving), (moving.body.width, standing.body.width)
    found, rows = np.full(len(parts[0]), NEVER), (0, len(parts[0]), row, row + 1)
    for part in parts:
        for obstacle in poses(standing):
            first_contacts(part, obstacle, widths, gap, rows, rows, found)
    return found < NEVER


def _free_way(traffic: Traffic, row: int) -> float:
    """Return how far an order's first can drive while its second stays where it is."""
    tables, passages, rows = traffic.tables, [], []
    for order in tables.orders[row ^ 1], tables.orders[row]:
        passage = _bare(traffic.conflicts.by_number[order.passage].passage, tables.rules.sublanes)
        depth = tables.vehicles[order.second].state.front_high - order.shift + passage.apron
        passages.append(passage)
        rows.append(round(depth / CELL_M))
    if not 0 <= rows[1] < len(poses(passages[1])[0]):
        return INF
    for gap in _GAPS_M:
        ahead = np.flatnonzero(_touching(passages[0], passages[1], rows[1], gap)) - rows[0]
        if 0 not in ahead:
            return float((np.min(ahead[ahead > 0].astype(float), initial=INF) - 2) * CELL_M)
    return 0.0 if passages[0].body.swing and not tables.orders[row].trails else INF


def stop_short(traffic: Traffic, commands: Iterable[Command]) -> bool:
    """Tell whether someone has been given a place to stop."""
    tables, changed = traffic.tables, False
    if not any(one.speed == 0 and tables.vehicles[one.slot].bounds.unsafe for one in commands):
        return False
    rows = tables.answers.near
    for row in rows[: list_blocked(tables.world, rows)].tolist():
        first = tables.vehicles[tables.orders[row].first]
        place = first.state.front_high + _free_way(traffic, row)
        if place < min(first.driver.claim, first.waiting.stop_at):
            first.waiting.stop_at, first.waiting.stop_for, changed = place, OBSTACLE, True
    return changed
