"""Orders that nothing can keep: the second stands in the first's way, or will come to.

Such an order holds its second back, and says nothing of its first. That one drives on if its body
fits past, and else stops short. Advice may have two vehicles that stand trade places.
"""

from typing import Final

import numpy as np

from sumo_intersafe.compiled import Array, entry, in_python, kernel, load
from sumo_intersafe.control.model.motion import SLACK_M, hold_point, shortest_stop
from sumo_intersafe.control.model.records import (
    INF,
    NONE,
    OBSTACLE,
    STANDING_MPS,
    Order,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.body_checks import BodyChecks
from sumo_intersafe.control.safety.orders import least_intrusion, reverse
from sumo_intersafe.control.safety.schedule import fit
from sumo_intersafe.geometry.passages import CELL_M

WORTH_IT_M: Final = 1.0
_KEPT_S: Final = 10.0


@kernel
def _is_broken(world: World, order: Order) -> bool:
    first, second = world.vehicles[order.first].state, world.vehicles[order.second].state
    stands = (
        order.live
        and not order.prospective
        and world.vehicles[order.first].spec.equipped
        and second.speed_low < STANDING_MPS
    )
    return stands and second.front_high > hold_point(world.pool, order, first.front_low) + SLACK_M


@kernel
def _is_lost(world: World, order: Order) -> bool:
    """Tell whether a second from another lane is too fast for even its hardest braking."""
    second = world.vehicles[order.second]
    moves = second.bounds.unsafe and second.state.speed_low >= STANDING_MPS
    crosses = order.live and not (order.prospective or order.trails)
    return moves and crosses and least_intrusion(world, order) > SLACK_M


@entry
def list_broken(world: World, rows: Array) -> int:
    count = 0
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        if count < len(rows) and (_is_broken(world, order) or _is_lost(world, order)):
            rows[count] = row
            count += 1
    return count


@kernel
def _may_set_off(rules: Rules, vehicle: Vehicle) -> bool:
    """Tell whether a vehicle holds a permit that reaches beyond where it is."""
    permitted = vehicle.authority.least > vehicle.state.front_high + SLACK_M
    return rules.horizon > 0 and vehicle.spec.equipped and permitted


may_set_off = in_python(_may_set_off)


@entry
def _reverse_for_a_while(world: World, rows: Array) -> bool:
    """Reverse orders between two who stand, for long enough that the new first can get going.

    A new order may be broken. Its second is then held still, and its first must fit past. They may
    close a cycle of orders only where the two are stuck already.
    """
    order, now, closes = world.orders[rows[0]], world.rules[0].now, False
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if max(first.state.speed_low, second.state.speed_low) >= STANDING_MPS or now < order.kept_until:
        return False
    if _may_set_off(world.rules[0], first):
        return False
    for row in rows:
        reverse(world, row)
    for row in rows:
        closes |= fit(world, row ^ 1) != NONE
    stuck = second.bounds.unsafe or first.bounds.in_cycle or second.bounds.in_cycle
    if closes and not stuck and first.spec.equipped:
        for row in rows:
            reverse(world, row ^ 1)
        for row in rows:
            fit(world, row)
        return False
    for row in rows:
        world.orders[row ^ 1].kept_until = now + _KEPT_S
    return True


def _has_room(bodies: BodyChecks, row: int) -> bool:
    """If the order is broken anyway, it is enough that the second has some way to go.

    An unequipped driver at a misdrawn waiting point never moves before the second has, and may be
    brushed.
    """
    tables = bodies.rows
    first, second = (tables.vehicles[tables.orders[n].second] for n in (row ^ 1, row))
    if not first.spec.equipped:
        return second.spec.equipped and bodies.brushes_past(row ^ 1)
    way_on = second.bounds.unsafe and bodies.free_way(row ^ 1) >= WORTH_IT_M
    return way_on or bodies.fits_past(row)


def trade_places(bodies: BodyChecks, row: int) -> bool:
    """Let an order's second go first, at each junction at which it fits past the other."""
    tables, orders = bodies.rows, bodies.rows.orders
    if not (0 <= row < tables.ledger.pair_rows and orders[row].live and _has_room(bodies, row)):
        return False
    rows, other = [row], tables.vehicles[orders[row].second].node.first_in
    while other != NONE:
        same = other != row and orders[other].first == orders[row].first
        if same and orders[other].live and orders[other].area != NONE and _has_room(bodies, other):
            rows.append(other)
        other = orders[other].next_in
    return _reverse_for_a_while(tables.world, np.array(rows))


def _room_for_first(bodies: BodyChecks, row: int) -> float:
    """A first that meets a moving second stops short, unless only going on can still help."""
    tables, order = bodies.rows, bodies.rows.orders[row]
    second = tables.vehicles[order.second]
    if second.state.speed_low < STANDING_MPS:
        return (
            INF if not second.spec.equipped and bodies.brushes_past(row) else bodies.free_way(row)
        )
    way = bodies.way_to_rest(row)
    in_time = way is not None and way + 2 * CELL_M >= shortest_stop(tables.world, order.first)
    return (way or 0.0) if in_time or bodies.free_way(row) < INF else INF


def stop_short(bodies: BodyChecks, broken: list[int]) -> bool:
    """Stop the first of each broken order where it must. Tell whether any is to stop."""
    stops = False
    for row in broken:
        first = bodies.rows.vehicles[bodies.rows.orders[row].first]
        place = first.state.front_high + _room_for_first(bodies, row)
        if place < min(first.driver.claim, first.bounds.stop_at):
            first.bounds.stop_at, first.bounds.stop_for, stops = place, OBSTACLE, True
    return stops


def load_kernels(world: World, rows: Array) -> None:
    load(list_broken, world, rows)
    load(_reverse_for_a_while, world, np.zeros(1, int))
    load(shortest_stop, world, 0)
