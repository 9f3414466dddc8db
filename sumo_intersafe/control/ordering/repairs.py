"""Mend the stored orders without the solver, where that holds back no moving driver.

A newcomer is put last. When it needs an area sooner, it swaps places with those who have no use
for the area yet. Everything else is a dispute, which the solver decides.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.changes import (
    accept_drive_out,
    accept_swap,
    begin_trial,
    undo_trial,
)
from sumo_intersafe.control.certificate.motion import hold_point, misses_by, unhindered
from sumo_intersafe.control.certificate.schedule import fit
from sumo_intersafe.control.flow.keep_clear import will_wait
from sumo_intersafe.control.flow.waiting import starved
from sumo_intersafe.control.records import INF, KEEP_CLEAR, NONE, STANDING_MPS, Order, Vehicle
from sumo_intersafe.control.traffic.drivers import yields
from sumo_intersafe.control.world import World

_NO: Final = 0
_IF_UNNOTICED: Final = 1
_IF_IT_CAN_STOP: Final = 2
_MAX_SWAPS: Final = 24
_RETRY_S: Final = 0.45
_PLATOON_GAP_M: Final = 5.0
_IDLE_S: Final = 0.5


@kernel
def _claims(world: World, order: Order) -> bool:
    """Tell whether the second will soon want a place that the first has not left yet."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    limit = hold_point(world.pool, order, first.state.front_low)
    if first.bounds.reason == KEEP_CLEAR and second.state.speed_low > STANDING_MPS:
        limit = min(limit, second.route.stop_line - _PLATOON_GAP_M)  # a platoon keeps the junction
    return second.driver.claim > limit


@kernel
def _gives_way(world: World, order: Order) -> bool:
    """Tell whether the first's own driver is going to wait for the second."""
    first = world.vehicles[order.first]
    return yields(first) and first.state.front_low <= order.waits_at


@kernel
def _consent(world: World, row: int) -> int:
    """Return on what terms an order's second may go before its first."""
    order = world.orders[row]
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    held, held_for = first.waiting.held, first.waiting.held_for
    if not second.spec.equipped or (first.waiting.stood > _IDLE_S and not held and held_for == 0):
        return _IF_IT_CAN_STOP
    if first.turn.time < INF and second.turn.time < INF:
        return _IF_IT_CAN_STOP if second.turn.time < first.turn.time else _NO
    if starved(world, second) and second.waiting.held_for > held_for:
        return _IF_IT_CAN_STOP
    if starved(world, first):
        return _NO
    if _gives_way(world, order):
        return _IF_IT_CAN_STOP
    if held and _gives_way(world, world.orders[row ^ 1]):
        return _NO
    if not second.waiting.held:
        return _IF_IT_CAN_STOP if held else _IF_UNNOTICED
    return _IF_UNNOTICED if held or not _claims(world, world.orders[row ^ 1]) else _NO


@kernel
def _yielding_speed(world: World, row: int) -> float:
    """Return the speed at which an order's first must be able to go on as second, or -1."""
    order = world.orders[row]
    terms = _NO if order.area == NONE else _consent(world, row)
    if terms == _NO:
        return -1.0
    first = world.vehicles[order.first]
    unnoticed = min(first.bounds.high, unhindered(first))
    return unnoticed if terms == _IF_UNNOTICED else first.backup.speed


@kernel
def _swappable(world: World, row: int) -> bool:
    for index in range(world.ledger[0].swaps):
        if world.swaps[index] == row:
            return False
    speed, second = _yielding_speed(world, row), world.vehicles[world.orders[row].second]
    return speed >= 0 and misses_by(world, world.orders[row ^ 1], second.bounds.low, speed) <= 0


@kernel
def _break_cycles(world: World) -> bool:
    """Fit the trial's swaps into the schedule, by swapping one more order of each cycle."""
    ledger, done = world.ledger[0], 0
    while done < ledger.swaps:
        other = fit(world, world.swaps[done])
        if other == NONE:
            done += 1
            continue
        for _ in range(len(world.vehicles)):
            if other == world.swaps[done] or _swappable(world, other):
                break
            other = world.vehicles[world.orders[other].first].node.parent
        if ledger.swaps == _MAX_SWAPS or not (
            _swappable(world, other) and accept_swap(world, other)
        ):
            return False
    return True


@kernel
def _means_to_go(vehicle: Vehicle) -> bool:
    """Tell a driver who is going for a gap from one who is braking to give way."""
    speed = vehicle.state.speed_low
    return not yields(vehicle) or (speed > STANDING_MPS and speed >= vehicle.state.last_speed)


@kernel
def _move_ahead(world: World, row: int, needed: bool) -> bool:
    """Let an order's second go first. If it is `needed` now, full throttle may be its backup."""
    now, order = world.rules[0].now, world.orders[row]
    vehicle = world.vehicles[order.second]
    if order.area == NONE or (now < order.retry and (vehicle.waiting.held or not needed)):
        return False
    speed = _yielding_speed(world, row)
    if speed < 0:
        return False
    begin_trial(world)
    if misses_by(world, world.orders[row ^ 1], vehicle.bounds.low, speed) <= 0:
        accepted = accept_swap(world, row)
    else:
        bold = needed and not vehicle.waiting.held and _means_to_go(vehicle)
        accepted = bold and accept_drive_out(world, row ^ 1, speed)
    if not accepted:
        return False
    if _break_cycles(world):
        return True
    undo_trial(world)
    if not vehicle.spec.equipped:  # it will not wait, cycle or not
        return accept_swap(world, row)
    order.retry, vehicle.dispute.stuck = now + _RETRY_S, needed
    return False


@kernel
def _can_give_way(world: World, row: int) -> bool:
    first, second = (
        world.vehicles[world.orders[row].first],
        world.vehicles[world.orders[row].second],
    )
    opposite = world.orders[row ^ 1]
    return yields(first) and misses_by(world, opposite, second.bounds.low, first.backup.speed) <= 0


@kernel
def _free(world: World, row: int) -> bool:
    """Try to let the second of an order that holds it back go on."""
    if _move_ahead(world, row, True):
        return True
    vehicle = world.vehicles[world.orders[row].second]
    if (vehicle.waiting.held and not vehicle.bounds.unsafe) or _can_give_way(world, row):
        return False
    begin_trial(world)
    speed = vehicle.backup.speed if vehicle.bounds.unsafe else unhindered(vehicle)
    return accept_drive_out(world, row, speed)


@kernel
def repair(world: World) -> bool:
    """Try other orders and backups for the vehicles that the stored ones would hold back."""
    for slot in range(world.rules[0].slots):
        world.vehicles[slot].dispute.stuck = world.vehicles[slot].bounds.in_cycle
    changed = False
    for row in range(world.ledger[0].pair_rows):
        order = world.orders[row]
        if not order.live:
            continue
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        capped, speed = second.bounds.blocker != NONE, unhindered(second)
        if second.bounds.reason == KEEP_CLEAR and will_wait(world, order):
            changed |= _move_ahead(world, row, False)
        elif not _claims(world, order):
            continue
        elif capped and misses_by(world, order, first.bounds.low, speed) > 0:
            changed |= _free(world, row)
        elif not order.trails:
            first_is_held = first.waiting.held and not second.waiting.held
            if first_is_held or second.turn.time < first.turn.time < INF:
                changed |= _move_ahead(world, row, False)
    return changed
