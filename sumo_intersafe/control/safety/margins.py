"""The safety margin: an order's second keeps off the place where its first was `delay` steps ago.

A state that arrives inside the margin keeps as much of it as it can, so that contact comes first.
"""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import accept, try_reserve
from sumo_intersafe.control.safety.orders import can_keep


@kernel
def _holds(world: World, row: int) -> bool:
    order = world.orders[row]
    return can_keep(world, order, world.vehicles[order.second].backup.speed)


@kernel
def fit_margins(world: World) -> None:
    """Give each order the longest delay, up to the margin, that the backups can keep."""
    full = world.rules[0].delay
    for row in range(world.ledger[0].pair_rows if full else 0):
        order, opposite = world.orders[row], world.orders[row ^ 1]
        if not (order.live and order.spaced):
            continue
        order.delay, opposite.delay = full, full
        if _holds(world, row) or (try_reserve(world, order.second) and accept(world)):
            continue
        kept, too_long = -1, full
        while too_long - kept > 1:
            order.delay = (kept + too_long) // 2
            if _holds(world, row):
                kept = order.delay
            else:
                too_long = order.delay
        order.delay = max(kept, 0)
        if kept < 0:  # any order that avoids contact will do
            opposite.delay = 0
