"""Keep the table of orders as conflicting pairs of vehicles come and go."""

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.model.motion import front_before
from sumo_intersafe.control.model.records import INF, NONE, Ledger, Order
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.rows import Table


@entry
def open_pairs(ledger: Table[Ledger], orders: Table[Order], end: int) -> None:
    """Take in the pairs that have been described up to row `end`."""
    for row in range(ledger[0].pair_rows, end):
        orders[row].fresh, orders[row].live = True, False
    ledger[0].pair_rows = end


@entry
def close_pairs(
    ledger: Table[Ledger], orders: Table[Order], slot: int, passage: int, line: float, front: float
) -> None:
    """Finish one visit's pairs. Once its `front` is in, the margins run out first."""
    for row in range(ledger[0].pair_rows):
        order, opposite = orders[row], orders[row ^ 1]
        if order.second == slot and order.passage == passage and order.shift == line:
            if opposite.live and opposite.delay and front >= min(opposite.end, line):
                opposite.end = min(opposite.end, front)  # it may have left by a lane change
                continue
            order.live, order.fresh, opposite.live, opposite.fresh = False, False, False, False


@kernel
def link(world: World, row: int) -> None:
    """Put an order on the lists of its two vehicles."""
    order = world.orders[row]
    first, second = world.vehicles[order.first].node, world.vehicles[order.second].node
    order.next_out, order.next_in = first.first_out, second.first_in
    first.first_out, second.first_in = row, row


@kernel
def renew(world: World) -> None:
    """Drop the finished pairs and the last step's lane orders, and list the rest by vehicle."""
    ledger, orders, kept = world.ledger[0], world.orders, 0
    for row in range(0, ledger.pair_rows, 2):
        order = orders[row] if orders[row].live else orders[row + 1]
        delay = world.rules[0].delay if order.spaced else 0
        if order.fresh or (order.live and front_before(world, order.first, delay) < order.end):
            if kept < row:
                orders[kept] = orders[row]
                orders[kept + 1] = orders[row + 1]
            kept += 2
    ledger.pair_rows, ledger.rows, ledger.swaps, ledger.backups = kept, kept, 0, 0
    ledger.changes, ledger.kept_changes = 0, 0
    for slot in range(world.rules[0].slots):
        node = world.vehicles[slot].node
        node.first_in, node.first_out = NONE, NONE
    for row in range(kept):
        link(world, row)


@kernel
def add_lane_order(world: World, leader: int, follower: int, start: float, shift: float) -> int:
    """Keep a follower behind `shift` until its leader passes `start`, and as far behind after."""
    row = world.ledger[0].rows
    world.ledger[0].rows += 1
    order = world.orders[row]
    order.first, order.second, order.area, order.table, order.rows = leader, follower, NONE, 0, 1
    order.follows, order.trails, order.live, order.loose = True, True, True, True
    order.fresh, order.start, order.shift, order.end = False, start, shift, INF
    order.spaced, order.delay, order.gap, order.second_waits_at = False, 0, 0.0, -INF
    link(world, row)
    return row


@kernel
def is_in_line(world: World, row: int) -> bool:
    """Tell whether an order's first is ahead of its second on the second's own lanes."""
    order, line = world.orders[row], world.orders[row ^ 1].shift
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    depth = first.state.front_low - line
    if not order.trails or depth <= second.state.front_high - order.shift:
        return False
    lane = world.roads[order.first * ROADS_EACH].lane
    for index in range(second.route.lane_count):
        if world.roads[order.second * ROADS_EACH + index].lane == lane:
            return True
    return depth > 0


@kernel
def bucket(keys: Array, one: int, other: int) -> int:
    """Return where a pair of passage numbers is in a hash table, or where it would go."""
    key = (one + 1) * 2**31 + other
    at = (one * 40503 + other * 7919) % len(keys)
    while keys[at] != 0 and keys[at] != key:
        at = (at + 1) % len(keys)
    return at
