"""Have two vehicles that stand trade places, where their order gets them nowhere.

That is so if the order is broken and only its second can get away. It is also so where a sound
order has long had both standing, whatever its first is waiting for.
"""

import math
from typing import Final

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.records import INF, NONE, STANDING_MPS, Vehicle
from sumo_intersafe.control.model.world import Rows
from sumo_intersafe.control.safety.body_checks import BodyChecks
from sumo_intersafe.control.safety.standstills import WORTH_IT_M, list_broken

STALEMATE_S: Final = 30.0
_TRADE_AFTER_S = 5.0
_LAST_RESORT_S = 220.0
_PERIOD_S = 1.0


def _gets_through(bodies: BodyChecks, held: Vehicle) -> bool:
    """A vehicle that would only be stopped by the next that stands gets into the way of others."""
    view, row = bodies.rows, held.node.first_in
    while row != NONE:
        order = view.orders[row]
        crosses = order.live and not (order.follows or order.prospective)
        stands = view.vehicles[order.first].waiting.stood > _TRADE_AFTER_S
        if crosses and stands and not bodies.fits_past(row):
            return False
        row = order.next_in
    return True


def _is_last_resort(view: Rows, row: int) -> bool:
    pair = view.orders[row].first, view.orders[row].second
    return any(view.vehicles[slot].waiting.stood > _LAST_RESORT_S for slot in pair)


def _would_stay_in_the_way(view: Rows, row: int) -> bool:
    """Tell whether an order's second, if it went first, would only get to the end of its lane."""
    route = view.vehicles[view.orders[row].second].route
    stays = route.best_lane_offset != 0 and view.orders[row ^ 1].end > route.dead_end
    return stays and not _is_last_resort(view, row)


def _ends_a_stalemate(bodies: BodyChecks, held: Vehicle) -> bool:
    view, row = bodies.rows, held.bounds.held_by
    if not (0 <= row < view.ledger.pair_rows and held.bounds.high == 0):
        return False
    wait = min(view.vehicles[view.orders[row].first].waiting.stood, held.waiting.stood)
    if wait < STALEMATE_S or _would_stay_in_the_way(view, row):
        return False
    helps = held.bounds.in_cycle or _is_last_resort(view, row) or _gets_through(bodies, held)
    return helps and bodies.fits_past(row)


def _mends(bodies: BodyChecks, row: int) -> bool:
    """Where neither of the two can get past, each in turn moves up as far as it can."""
    view, order = bodies.rows, bodies.rows.orders[row]
    if view.vehicles[order.second].state.speed_low >= STANDING_MPS:
        return False
    way, stood = bodies.free_way(row), view.vehicles[order.first].waiting.stood
    if way == INF and (stood < _TRADE_AFTER_S or _would_stay_in_the_way(view, row)):
        return False
    return bodies.free_way(row ^ 1) >= (WORTH_IT_M if way < INF and stood > STALEMATE_S else INF)


def find_trades(bodies: BodyChecks, stalled: list[int], scratch: Array) -> list[int]:
    """Return the orders to reverse. `stalled` vehicles are unsafe, or have stood for long."""
    view = bodies.rows
    vehicles, trades = [view.vehicles[slot] for slot in stalled], []
    if view.rules.tick % math.ceil(_PERIOD_S / view.rules.step) == 0:
        trades = [one.bounds.held_by for one in vehicles if _ends_a_stalemate(bodies, one)]
    if any(one.bounds.unsafe for one in vehicles):
        broken = scratch[: list_broken(view.world, scratch)].tolist()
        trades += [row for row in broken if _mends(bodies, row)]
    return trades
