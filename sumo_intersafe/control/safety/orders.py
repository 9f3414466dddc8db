"""The graph of who goes before whom: pairs come and go, and a new one gets a safe order."""

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.drivers import faces_red, yields
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    as_leader,
    hardest_braking,
    in_seconds,
    intrusion,
    least,
    misses_by,
)
from sumo_intersafe.control.model.pairs import is_in_line
from sumo_intersafe.control.model.records import INF, NONE, STANDING_MPS, Order, Vehicle
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.schedule import fit


@kernel
def can_keep(world: World, order: Order, speed: float) -> bool:
    """Tell whether an order holds if its second takes one step at `speed`, then its backup."""
    first = world.vehicles[order.first]
    lead_speed = least(world.rules[0], first).speed
    if first.backup.goal == -INF:
        lead_speed = min(lead_speed, first.bounds.low)
    return misses_by(world, order, lead_speed, speed) <= SLACK_M


@kernel
def reverse(world: World, row: int) -> None:
    """Put an order's opposite in its place, outside the schedule so far. This checks nothing."""
    world.orders[row].live = False
    opposite = world.orders[row ^ 1]
    opposite.live, opposite.loose = True, True


@kernel
def least_intrusion(world: World, order: Order) -> float:
    """Return by how many metres an order fails if its second brakes as hard as it can."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    lead = as_leader(first, first.bounds.low)
    return intrusion(world, order, lead, hardest_braking(world.rules[0], second), 0.0)


@kernel
def _lacks_room(one: Vehicle, other: Vehicle) -> bool:
    """Tell whether two stand, one of them stranded. Its hold line asks for room to change lane."""
    stand = max(one.state.speed_low, other.state.speed_low) < STANDING_MPS
    return stand and (one.route.best_lane_offset == 0) != (other.route.best_lane_offset == 0)


@kernel
def _gap_of(vehicle: Vehicle) -> float:
    """SUMO counts less than `minGap` as a collision. A lawful driver keeps that by itself."""
    return 0.0 if vehicle.driver.lawful else vehicle.spec.min_gap


@kernel
def _has_precedence(world: World, row: int) -> bool:
    """Tell whether an order's second has the earlier reservation, or else right of way."""
    order = world.orders[row]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if max(first.reservation.time, second.reservation.time) < INF:
        return second.reservation.time < first.reservation.time
    if faces_red(world, second, order.shift):
        return False
    minor = yields(first) and first.state.front_low <= order.waits_at
    return minor or faces_red(world, first, world.orders[row ^ 1].shift)


@kernel
def _needs_room(vehicle: Vehicle) -> bool:
    """Tell whether others should leave room for a lane change. A moving driver may find a gap."""
    missed = vehicle.state.speed_low < STANDING_MPS or vehicle.driver.blue_light
    return vehicle.route.best_lane_offset != 0 and missed


@kernel
def settle(world: World, start: int, end: int) -> None:
    """Choose an order for each new pair in a range of rows, the forced ones first.

    If both are safe, the newcomer goes last, unless it is ahead in the same lane or has precedence.
    If neither is, the one that comes closest stands. A cycle is never avoided by putting a vehicle
    ahead of the one that it follows.
    """
    orders = world.orders
    for forced in (True, False):
        for row in range(start, end, 2):
            if not orders[row].fresh:
                continue
            first, second = world.vehicles[orders[row].first], world.vehicles[orders[row].second]
            if orders[row].prospective and not (_needs_room(first) or _needs_room(second)):
                continue
            orders[row].gap, orders[row + 1].gap = _gap_of(second), _gap_of(first)
            usual = can_keep(world, orders[row], second.backup.speed)
            opposite = can_keep(world, orders[row + 1], first.backup.speed)
            if not (usual or opposite or orders[row].prospective):  # contact comes first
                orders[row].delay, orders[row + 1].delay = 0, 0
                orders[row].gap, orders[row + 1].gap = 0.0, 0.0
                usual = can_keep(world, orders[row], second.backup.speed)
                opposite = can_keep(world, orders[row + 1], first.backup.speed)
            if forced and usual and opposite:
                continue
            orders[row].fresh, orders[row + 1].fresh = False, False
            ahead = is_in_line(world, row)
            queued = not orders[row].prospective and (ahead or is_in_line(world, row + 1))
            if usual == opposite and queued:
                usual = ahead
            elif usual and opposite:
                usual = not _has_precedence(world, row)
            elif not (usual or opposite):
                if orders[row].prospective:  # nobody is in danger yet
                    continue
                late = in_seconds(second, least_intrusion(world, orders[row]))
                usual = late <= in_seconds(first, least_intrusion(world, orders[row + 1]))
                if _lacks_room(first, second):
                    usual = first.route.best_lane_offset != 0
            chosen = row if usual else row + 1
            reverse(world, chosen ^ 1)
            if fit(world, chosen) != NONE and not (forced or queued):
                reverse(world, chosen)
                fit(world, chosen ^ 1)


@kernel
def complete(world: World) -> None:
    """Give every pair an order, and every order that can have one a place in the schedule."""
    ledger, vehicles = world.ledger[0], world.vehicles
    for slot in range(world.rules[0].slots):
        vehicles[slot].bounds.in_cycle = False
    for row in range(ledger.pair_rows, ledger.rows):
        if fit(world, row) != NONE:
            vehicles[world.orders[row].second].bounds.in_cycle = True
    settle(world, 0, ledger.pair_rows)
    for row in range(ledger.pair_rows):
        order = world.orders[row]
        if order.live and order.loose and fit(world, row) != NONE:
            vehicles[order.second].bounds.in_cycle = True
