"""Keep the stored schedule valid as orders come and go.

Let each vehicle drive its path at one metre per unit of time, passing coordinate 0 at its `start`.
An order then asks for a least lag between two starts, as in the paper's upper bound problem. If
starts exist that meet all lags, everyone can get through in these orders, so they hold no gridlock.
Lags only shrink as vehicles advance, so a schedule stays valid until an order is added.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.records import INF, NONE, Order
from sumo_intersafe.control.model.world import World
from sumo_intersafe.geometry.passages import CELL_M

_TOLERANCE: Final = 1e-3
_MAX_VISITS: Final = 20000


@kernel
def lag(world: World, order: Order) -> float:
    driven = max(world.vehicles[order.first].state.front_low - order.start, 0.0)
    cell = min(int(driven / CELL_M), order.rows - 1)
    gap = order.gap if order.merges_at < INF else 0.0
    return float(order.start - order.shift + gap + world.pool[order.table + order.rows + cell])


@kernel
def fit(world: World, row: int) -> int:
    """Add a loose order to the schedule by putting off those after it, and return NONE.

    If that would close a cycle, change nothing and return the order that closes it. The vehicles'
    `parent` orders then lead back from there to `row`.
    """
    vehicles, queue, new = world.vehicles, world.queue, world.orders[row]
    new.loose = False
    closing, head, tail, count, current = NONE, 0, 0, 0, row
    while closing == NONE:
        while current != NONE:
            order = world.orders[current]
            if order.live and not order.loose:
                later = vehicles[order.second].node
                start = vehicles[order.first].node.start + lag(world, order)
                if start > later.start + _TOLERANCE:
                    if order.second == new.first or head > _MAX_VISITS:
                        closing = current
                        break
                    if not later.moved:
                        later.moved, later.saved_start = True, later.start
                        world.moved[count] = order.second
                        count += 1
                    later.start, later.parent = start, current
                    if not later.queued:
                        later.queued, queue[tail % len(queue)] = True, order.second
                        tail += 1
            current = NONE if current == row else order.next_out
        if head == tail:
            break
        node = vehicles[queue[head % len(queue)]].node
        node.queued, current = False, node.first_out
        head += 1
    for index in range(count):
        node = vehicles[world.moved[index]].node
        node.moved, node.queued = False, False
        if closing != NONE:
            node.start = node.saved_start
    new.loose = closing != NONE
    return closing
