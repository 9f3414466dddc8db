"""Where orders get two vehicles nowhere, and one of them stands, let their bodies decide.

A broken order holds its second back, and says nothing of its first. Hold lines add room round a
body, so the first may fit past all the same. If it does not, it stops short. If only the second
can get away, the two trade places. So they do where a sound order has long had both standing,
whatever its first is waiting for. A second who cannot stop in time counts as standing on all the
ground that it will cover.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.messages import Command
from sumo_intersafe.control.model.records import INF, NONE, OBSTACLE, STANDING_MPS, Order, Vehicle
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.control.safety.broken import list_broken, shortest_stop, trade_places
from sumo_intersafe.geometry.bodies import NEVER
from sumo_intersafe.geometry.outlines import outline, touches
from sumo_intersafe.geometry.passages import CELL_M, LATERAL_STEP_M, Body, Passage

_GAPS_M = 0.03, -0.1, -0.25, -0.5, -0.75
"""The widest of these that two have now is kept. Below 0, it is doubt about their places."""
_GLIDING_GAP_M = 0.75
"""On a bend, a body that is changing lane can be turned this far out of its widened outline."""
_TRADE_AFTER_S = 5.0
_STALEMATE_S = 30.0
_LAST_RESORT_S = 220.0
_PERIOD_S = 1.0
_WORTH_IT_M = 1.0


class _Place(NamedTuple):
    passage: Passage
    rows: range
    """The poses that the vehicle may have now."""


def _is_unsure(body: Body) -> bool:
    """Tell whether a move sideways has left it unknown where the tail is."""
    return body.play > (0.0 if body.swing else LATERAL_STEP_M / 2)


def _bare(passage: Passage, sublanes: bool) -> Passage:
    """Take off what a body has been widened by, unless that stands for its tail."""
    body = passage.body
    rounding = LATERAL_STEP_M if sublanes and not body.tractor else 0.0
    bare = body._replace(width=body.width - 2 * body.play - rounding, play=0.0, swing=0.0)
    return passage if _is_unsure(body) else passage._replace(body=bare)


def _place_of_second(traffic: Traffic, order: Order, bare: bool, further: float = 0.0) -> _Place:
    passage = traffic.conflicts.by_number[order.passage].passage
    state = traffic.tables.vehicles[order.second].state
    low, high = (
        max(round((front - order.shift + passage.apron) / CELL_M), 0)
        for front in (state.front_low, state.front_high + further)
    )
    if state.front_low - order.shift < passage.cleared:  # SUMO still draws it as in the junction
        low = min(low, max(outline(passage).inside.stop - 1, 0))
    shape = _bare(passage, traffic.tables.rules.sublanes) if bare else passage
    return _Place(shape, range(low, high + 1))


@lru_cache(maxsize=256)
def _touching(moving: Passage, standing: _Place, gap: float) -> Array:
    """Tell, for each pose on a passage, whether it is within a gap of one who stands."""
    there = outline(standing.passage).rows[standing.rows.start : standing.rows.stop]
    rows = outline(moving).rows, there
    return touches(moving, standing.passage, rows, rows, gap) < NEVER


def _way_to(here: _Place, standing: _Place, gap: float) -> float | None:
    """Return how far one can drive until it is within a gap of another; None if it is already."""
    ahead = np.flatnonzero(_touching(here.passage, standing, gap)[here.rows.start :])
    if not len(ahead):
        return INF
    return float((ahead[0] - len(here.rows) - 1) * CELL_M) if ahead[0] >= len(here.rows) else None


def _free_way(traffic: Traffic, row: int) -> float:
    """Return how far an order's first can drive while its second stays where it is."""
    orders = traffic.tables.orders
    first, second = (_place_of_second(traffic, orders[n], True) for n in (row ^ 1, row))
    bodies = first.passage.body, second.passage.body
    for gap in (_GLIDING_GAP_M, *_GAPS_M) if any(one.swing for one in bodies) else _GAPS_M:
        if (way := _way_to(first, second, gap)) is not None:
            return way
    drives_off = orders[row].trails and orders[row].live
    return 0.0 if any(map(_is_unsure, bodies)) and not drives_off else INF


def stay_apart(traffic: Traffic, row: int) -> bool:
    """Tell whether an order's second stands, and can be held out of the first's reach."""
    tables, order = traffic.tables, traffic.tables.orders[row]
    first, second = tables.vehicles[order.first], tables.vehicles[order.second]
    if second.state.speed_low > 0 or not second.spec.equipped:
        return False
    step = max(first.bounds.high, first.state.speed_high) * tables.rules.step
    passage, here = _place_of_second(traffic, tables.orders[row ^ 1], False, step)
    start_and_stop = 2 * second.bounds.high * tables.rules.step
    touching = _touching(
        passage, _place_of_second(traffic, order, False, start_and_stop), _GAPS_M[0]
    )
    return not touching[here.start : here.stop].any()


def can_part(traffic: Traffic, row: int) -> bool:
    """Tell whether one of an order's two can get past the other."""
    return INF in (_free_way(traffic, row), _free_way(traffic, row ^ 1))


def _fits_past(traffic: Traffic, row: int) -> bool:
    """Tell whether an order's second fits past its first, with all the doubt about their bodies."""
    (passage, here), first = (
        _place_of_second(traffic, traffic.tables.orders[n], False) for n in (row, row ^ 1)
    )
    return not _touching(passage, first, _GAPS_M[0])[here.start :].any()


def _gets_through(traffic: Traffic, held: Vehicle) -> bool:
    """One who would only be stopped by the next that stands gets into the way of others."""
    tables, row = traffic.tables, held.node.first_in
    while row != NONE:
        order = tables.orders[row]
        crosses = order.live and not (order.follows or order.prospective)
        stands = tables.vehicles[order.first].waiting.stood > _TRADE_AFTER_S
        if crosses and stands and not _fits_past(traffic, row):
            return False
        row = order.next_in
    return True


def _is_last_resort(traffic: Traffic, row: int) -> bool:
    order, vehicles = traffic.tables.orders[row], traffic.tables.vehicles
    return any(
        vehicles[slot].waiting.stood > _LAST_RESORT_S for slot in (order.first, order.second)
    )


def _would_stay_in_the_way(traffic: Traffic, row: int) -> bool:
    """Tell whether an order's second, if it went first, would only get to the end of its lane."""
    orders = traffic.tables.orders
    route = traffic.tables.vehicles[orders[row].second].route
    stays = route.swerve != 0 and orders[row ^ 1].end > route.dead_end
    return stays and not _is_last_resort(traffic, row)


def _let_past(traffic: Traffic, held: Vehicle) -> bool:
    """End a stalemate if the second fits past the first."""
    tables, row = traffic.tables, held.bounds.blocker
    if not 0 <= row < tables.ledger.pair_rows:
        return False
    its_wait = tables.vehicles[tables.orders[row].first].waiting.stood
    if its_wait < _STALEMATE_S or _would_stay_in_the_way(traffic, row):
        return False
    helps = held.bounds.in_cycle or _is_last_resort(traffic, row) or _gets_through(traffic, held)
    return helps and _fits_past(traffic, row) and trade_places(tables.world, row)


def _stop_within(vehicle: Vehicle, way: float) -> bool:
    place = vehicle.state.front_high + way
    if stops := place < min(vehicle.driver.claim, vehicle.waiting.stop_at):
        vehicle.waiting.stop_at, vehicle.waiting.stop_for = place, OBSTACLE
    return stops


def _mind_lost_order(traffic: Traffic, row: int) -> bool:
    """Stop the first short of the second's way to rest, unless only going on can still help."""
    tables, order = traffic.tables, traffic.tables.orders[row]
    second = _place_of_second(traffic, order, True, shortest_stop(tables.world, order.second))
    way = _way_to(_place_of_second(traffic, tables.orders[row ^ 1], True), second, _GAPS_M[0])
    in_time = way is not None and way + 2 * CELL_M >= shortest_stop(tables.world, order.first)
    stops = in_time or _free_way(traffic, row) < INF
    return stops and _stop_within(tables.vehicles[order.first], way or 0.0)


def _mind_broken_order(traffic: Traffic, row: int) -> bool:
    """Where neither of the two can get past, each in turn moves up as far as it can."""
    order = traffic.tables.orders[row]
    first, second = (traffic.tables.vehicles[slot] for slot in (order.first, order.second))
    if second.state.speed_low >= STANDING_MPS:
        return _mind_lost_order(traffic, row)
    way, stood = _free_way(traffic, row), first.waiting.stood
    if way == INF and (stood < _TRADE_AFTER_S or _would_stay_in_the_way(traffic, row)):
        return False
    enough = _WORTH_IT_M if way < INF and stood > _STALEMATE_S else INF
    if _free_way(traffic, row ^ 1) >= enough and trade_places(traffic.tables.world, row):
        return True
    return _stop_within(first, way)


def guard(traffic: Traffic, commands: Sequence[Command]) -> bool:
    """Trade places and set where to stop. Tell whether speeds must be bounded anew."""
    tables, rows = traffic.tables, traffic.tables.answers.near
    held = [tables.vehicles[one.slot] for one in commands if one.speed == 0]
    due = held if tables.rules.tick % math.ceil(_PERIOD_S / tables.rules.step) == 0 else []
    changes = [_let_past(traffic, one) for one in due if one.waiting.stood > _STALEMATE_S]
    if any(changes) or any(tables.vehicles[one.slot].bounds.unsafe for one in commands):
        broken = rows[: list_broken(tables.world, rows)].tolist()
        changes += [_mind_broken_order(traffic, row) for row in broken]
    return any(changes)
