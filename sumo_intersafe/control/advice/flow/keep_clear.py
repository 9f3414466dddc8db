"""Let a vehicle that will be stopped anyway wait at the stop line, not in cross traffic's way.

Stopping each one at the last safe place fills a busy junction, which then empties one vehicle at a
time. This applies to a queue that the supervisor has made, to a full exit, and to junctions that
are no place to wait; never in free flow. Elsewhere, drivers who give way keep the junction clear
by themselves, unless they wait for one whom SUMO does not take to be in their way.
"""

import math
from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.advice.asking import ask_to_slow
from sumo_intersafe.control.model.drivers import faces_red, yields
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    hold_point,
    soonest_stop,
    stop_after_step,
    stop_before,
)
from sumo_intersafe.control.model.records import (
    INF,
    KEEP_CLEAR,
    NONE,
    SHORT_OF_A_LINE_M,
    Order,
    Vehicle,
)
from sumo_intersafe.control.model.world import World
from sumo_intersafe.geometry.passages import LONG_M

_SLOW_MPS: Final = 4.0
_SPARE_S: Final = 0.5
_RESTART_S: Final = 2.0


@kernel
def _time_to(vehicle: Vehicle, position: float) -> float:
    """Estimate when a driver who speeds up briskly gets somewhere."""
    accel, speed = max(0.7 * vehicle.spec.accel, 0.1), vehicle.state.speed_low
    distance = max(position - vehicle.state.front_low, 0.0)
    return (math.sqrt(speed**2 + 2 * accel * distance) - speed) / accel


@kernel
def _blocks_from_its_dead_end(first: Vehicle, order: Order) -> bool:
    """Tell whether the first is on the wrong lane, and in the second's way up to its end."""
    route = first.route
    on_its_last = route.best_lane_offset != 0 and route.lane_count == 1
    return on_its_last and order.end > route.dead_end and not order.trails


@kernel
def _is_stranded(world: World, order: Order) -> bool:
    """Tell whether only a lane change gets the first out of the way.

    The lane that it needs may be blocked by the very vehicle that waits for it inside the junction.
    """
    first = world.vehicles[order.first]
    route, state, last_place = first.route, first.state, first.route.dead_end - first.spec.length
    if _blocks_from_its_dead_end(first, order) and not order.prospective:
        return soonest_stop(world.rules[0], first) > last_place
    at_the_end = route.best_lane_offset != 0 and state.front_low > last_place
    return at_the_end and state.speed_low < _SLOW_MPS and order.end > route.dead_end


@kernel
def would_strand(world: World, order: Order) -> bool:
    """Tell whether a second that is past stopping at its line would wait for a lane change."""
    if not _blocks_from_its_dead_end(world.vehicles[order.first], order):
        return False
    return soonest_stop(world.rules[0], world.vehicles[order.second]) > order.shift


@kernel
def _is_swept(world: World, row: int) -> bool:
    """Tell whether the first stands before its line or on its exit, in a long second's swing.

    SUMO does not see that, so even a lawful driver would go in and wait across the junction.
    """
    order, opposite = world.orders[row], world.orders[row ^ 1]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    front = first.state.front_low
    is_out = front > first.route.cleared - first.spec.length and not order.follows
    outside = front <= opposite.shift or (is_out and second.spec.length > LONG_M)
    stands = outside and first.waiting.stood > _RESTART_S
    return stands and front > hold_point(world.pool, opposite, second.state.front_low)


@kernel
def will_wait(world: World, order: Order) -> bool:
    """Tell whether the second, if it went on now, would have to stop for the first."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    limit = hold_point(world.pool, order, first.state.front_low)
    held = first.waiting.held and first.state.speed_low < _SLOW_MPS
    if order.trails:
        crossed = second.route.no_waiting or second.route.in_company
        slow = crossed and first.waiting.stood > _RESTART_S * (not second.route.no_waiting)
        return (held or slow) and limit < second.route.cleared
    if _is_stranded(world, order):
        return True
    queuing = held or second.waiting.held_for > 0 or second.state.speed_low < _SLOW_MPS
    queuing |= (
        not world.rules[0].paced and max(first.reservation.time, second.reservation.time) < INF
    )
    if second.route.no_waiting:
        through = _time_to(second, second.route.cleared) + _RESTART_S
        queuing |= _time_to(first, first.route.stop_line) < through
    if limit == INF or not queuing:
        return False
    cleared = min(order.end, order.start + 2 * first.spec.length) if order.follows else order.end
    delay = _RESTART_S if held else 0.0
    return _time_to(first, cleared) + delay > _time_to(second, limit) + _SPARE_S


@kernel
def _is_unequipped_and_gives_way(world: World, order: Order) -> bool:
    """Such a first sets off only once the second stands still, outside the junction."""
    first = world.vehicles[order.first]
    return not first.spec.equipped and yields(first) and first.state.front_low <= order.waits_at


@kernel
def will_wait_in_the_way(world: World, order: Order) -> bool:
    """Tell whether an unequipped second will be at a misplaced waiting point before the first.

    Imported networks have waiting points that reach into the next lane.
    """
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if second.spec.equipped or not yields(second) or faces_red(world, second, order.shift):
        return False
    limit = hold_point(world.pool, order, first.state.front_low)
    misplaced = limit + SLACK_M < order.shift + order.second_waits_at - SHORT_OF_A_LINE_M
    return misplaced and _time_to(second, limit) < _time_to(first, order.end)


@kernel
def _is_unseen(world: World, row: int) -> bool:
    """Tell an order that a driver who gives way would not wait for by itself."""
    order = world.orders[row]
    hidden = _is_stranded(world, order) or _is_swept(world, row)
    return not order.trails and (hidden or _is_unequipped_and_gives_way(world, order))


@kernel
def _keep_out(world: World, vehicle: Vehicle) -> None:
    rules, state, bounds, route = world.rules[0], vehicle.state, vehicle.bounds, vehicle.route
    if not vehicle.spec.equipped or bounds.unsafe or bounds.pushed_for != NONE:
        return
    if rules.now < vehicle.request.steady_until:  # to break a deadlock
        return
    rest = stop_after_step(rules, vehicle, bounds.high)
    soonest = stop_after_step(rules, vehicle, vehicle.backup.speed)
    soonest -= state.front_high - state.front_low
    at_the_first = soonest <= route.stop_line < rest
    line = route.stop_line if at_the_first else route.next_visit  # its tail may be in the first
    if not soonest <= line < rest:
        return
    has_reservation = vehicle.reservation.time < INF
    pushy = at_the_first and (route.no_waiting or not yields(vehicle))
    pushy = pushy and (has_reservation or vehicle.waiting.held_for <= 2 * rules.patience)
    row = vehicle.node.first_in
    while row != NONE:
        order = world.orders[row]
        ahead = order.live and (at_the_first or order.shift >= line)
        if ahead and (_is_unseen(world, row) or (pushy and will_wait(world, order))):
            ask_to_slow(rules, vehicle, stop_before(rules, vehicle, line), KEEP_CLEAR, row)
            return
        row = order.next_in


@kernel
def keep_clear(world: World) -> None:
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        vehicle.request.speed = INF
        if vehicle.state.active and vehicle.route.admitted:
            _keep_out(world, vehicle)
