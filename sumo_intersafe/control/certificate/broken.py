"""Orders that nothing can keep, because the second stands in the first's way already."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.motion import SLACK_M, hold_point
from sumo_intersafe.control.certificate.orders import reverse
from sumo_intersafe.control.records import STANDING_MPS, Order
from sumo_intersafe.control.world import World

_KEPT_S: Final = 10.0


@kernel
def _is_broken(world: World, order: Order) -> bool:
    first, second = world.vehicles[order.first].state, world.vehicles[order.second].state
    stands = order.live and not order.prospective and second.speed_low < STANDING_MPS
    return stands and second.front_high > hold_point(world.pool, order, first.front_low) + SLACK_M


@entry
def list_broken(world: World, rows: Array) -> int:
    count = 0
    for row in range(world.ledger[0].pair_rows):
        if count < len(rows) and _is_broken(world, world.orders[row]):
            rows[count] = row
            count += 1
    return count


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
