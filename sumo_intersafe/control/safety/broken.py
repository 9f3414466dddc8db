"""Orders that nothing can keep: the second stands in the first's way, or will come to."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.model.motion import SLACK_M, braking_distance, hold_point
from sumo_intersafe.control.model.records import STANDING_MPS, Order
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.orders import least_intrusion, reverse

_KEPT_S: Final = 10.0


@kernel
def _is_broken(world: World, order: Order) -> bool:
    first, second = world.vehicles[order.first].state, world.vehicles[order.second].state
    stands = order.live and not order.prospective and second.speed_low < STANDING_MPS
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


@entry
def shortest_stop(world: World, slot: int) -> float:
    """Return how far a vehicle goes if it brakes at `emergencyDecel` from now on."""
    vehicle = world.vehicles[slot]
    return braking_distance(world.rules[0], vehicle.state.speed_high, vehicle.spec.emergency_decel)


@entry
def trade_places(world: World, row: int) -> bool:
    """Reverse an order between two who stand, for long enough that its new first can get going.

    The new order may be broken. Its second is then held still, and its first must fit past.
    """
    order, now = world.orders[row], world.rules[0].now
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    stand = max(first.state.speed_low, second.state.speed_low) < STANDING_MPS
    allowed = order.live and stand and first.spec.equipped and now >= order.kept_until
    if allowed:
        reverse(world, row)
        world.orders[row ^ 1].kept_until = now + _KEPT_S
    return allowed
