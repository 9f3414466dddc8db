"""Over an imperfect radio, take back the road from a driver who is not going to use it.

A driver who waits at a line has a permit that reaches into the junction. Until that has run out,
no foe can go first.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import ask_to_stop
from sumo_intersafe.control.advice.intentions import gives_way
from sumo_intersafe.control.model.drivers import faces_red
from sumo_intersafe.control.model.motion import hold_point, soonest_stop
from sumo_intersafe.control.model.records import INF, UNUSED_PERMIT
from sumo_intersafe.control.model.world import World

_SHORT_M: Final = 0.01


@kernel
def waits_before(world: World, row: int) -> float:
    """Return where an order's first can wait for the second, if it is going to; or else inf."""
    order, opposite = world.orders[row], world.orders[row ^ 1]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if order.trails or order.prospective or not (world.rules[0].horizon and first.spec.equipped):
        return INF
    has_red = faces_red(world, first, opposite.shift) and first.state.front_low <= opposite.shift
    is_stopped = faces_red(world, second, order.shift) and second.state.front_low <= order.shift
    slows = first.state.speed_low <= first.state.last_speed and not first.waiting.held
    place = hold_point(world.pool, opposite, second.state.front_low) - _SHORT_M
    waits = slows and (has_red or gives_way(world, order)) and not is_stopped
    return place if waits and soonest_stop(world.rules[0], first) <= place else INF


@kernel
def take_back_permits(world: World) -> None:
    for row in range(world.ledger[0].pair_rows if world.rules[0].horizon else 0):
        if world.orders[row].live:
            ask_to_stop(
                world.vehicles[world.orders[row].first], waits_before(world, row), UNUSED_PERMIT
            )
