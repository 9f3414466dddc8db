"""Orders that nothing can keep, because the second stands in the first's way already."""

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.motion import SLACK_M, hold_point
from sumo_intersafe.control.certificate.orders import reverse
from sumo_intersafe.control.records import STANDING_MPS, Order
from sumo_intersafe.control.world import World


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
    """Reverse a broken order between two who stand. That gives up nothing which was proved."""
    order = world.orders[row]
    allowed = (
        _is_broken(world, order) and world.vehicles[order.first].state.speed_low < STANDING_MPS
    )
    if allowed:
        reverse(world, row)
    return allowed
