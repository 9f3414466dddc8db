"""What a driver is likely to do. Proposals go by this; the guarantee does not."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.drivers import yields
from sumo_intersafe.control.model.motion import hold_point
from sumo_intersafe.control.model.records import STANDING_MPS, Order, Rules, Vehicle
from sumo_intersafe.control.model.world import World

_IDLE_S: Final = 0.5
_FORESIGHT_S: Final = 3.0
_SAMPLES: Final = 30


@kernel
def gives_way(world: World, order: Order) -> bool:
    """Tell whether an order's first is going to wait for the second, or stands of its own will."""
    first = world.vehicles[order.first]
    idle = first.waiting.stood > _IDLE_S and first.waiting.held_for == 0
    return idle or (yields(first) and first.state.front_low <= order.waits_at)


@kernel
def means_to_go(world: World, order: Order) -> bool:
    """Tell whether an order's first is going for a gap, and not braking to give way."""
    first = world.vehicles[order.first]
    speed, wish = first.state.speed_low, first.driver.wish
    if 0 <= wish < speed or wish == 0 or first.waiting.held:
        return False
    past_waiting = first.state.front_low > max(order.waits_at, first.route.stop_line)
    keeps_going = speed > STANDING_MPS and (past_waiting or speed >= first.state.last_speed)
    return keeps_going or not yields(first)


@kernel
def _likely_front(rules: Rules, vehicle: Vehicle, seconds: float, eager: bool) -> float:
    """Let a vehicle keep its acceleration; if that is positive, only if it is `eager`."""
    speed = vehicle.state.speed_low
    accel = (speed - vehicle.state.last_speed) / rules.step
    if accel < 0:
        seconds = min(seconds, speed / -accel)
    return vehicle.state.front_low + seconds * (
        speed + (accel if eager or accel < 0 else 0.0) * seconds / 2
    )


@kernel
def will_keep(world: World, order: Order) -> bool:
    """Tell whether an order's second is likely to keep it without a command."""
    rules, first, second = world.rules[0], world.vehicles[order.first], world.vehicles[order.second]
    if not (yields(second) and second.driver.follows) or second.waiting.held_for > 0:
        return False
    if order.trails or second.state.front_low <= order.shift + order.second_waits_at:
        return True
    for sample in range(1, _SAMPLES + 1):
        seconds = sample * _FORESIGHT_S / _SAMPLES
        limit = hold_point(world.pool, order, _likely_front(rules, first, seconds, True))
        if _likely_front(rules, second, seconds, False) > limit:
            return not gives_way(world, order) and first.state.speed_low > STANDING_MPS
    return True
