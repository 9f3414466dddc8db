"""Look for other orders and backups that let the drivers go on, without the solver.

A newcomer is put last. When it needs an area sooner, it swaps places with the vehicles that would
not notice, or who have a later reservation. Who must wait is never decided here.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np

from sumo_intersafe.bundles import Bundle
from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.advice.asking import try_driving_past
from sumo_intersafe.control.advice.flow.keep_clear import (
    will_wait,
    will_wait_in_the_way,
    would_strand,
)
from sumo_intersafe.control.advice.flow.unused_permits import waits_before
from sumo_intersafe.control.advice.intentions import means_to_go, will_keep
from sumo_intersafe.control.model.motion import hold_point, misses_by, unhindered
from sumo_intersafe.control.model.pairs import is_in_line
from sumo_intersafe.control.model.records import INF, KEEP_CLEAR, NONE, STANDING_MPS, Order
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import (
    accept,
    try_reserve,
    try_swap,
    undo_trial,
)
from sumo_intersafe.control.safety.orders import can_keep
from sumo_intersafe.control.safety.schedule import fit

_MAX_SWAPS: Final = 24
_RETRY_S: Final = 0.45
_PLATOON_GAP_M: Final = 5.0


_RETRY_BUCKETS: Final = 4093


@dataclass(frozen=True, eq=False)
class Notes(Bundle):
    """What the search for better orders remembers from step to step."""

    stuck: Array
    """By slot, whether a repair that the vehicle needs would close a cycle."""
    next_dispute: Array
    """By slot, when it may go to the solver again for that."""
    retries: Array
    """By a hash of an order, when to try again to reverse it."""


def new_notes(slots: int) -> Notes:
    return Notes(np.zeros(slots, bool), np.zeros(slots), np.zeros(_RETRY_BUCKETS))


@kernel
def claims(world: World, order: Order) -> bool:
    """Tell whether the second will soon want a place that the first has not left yet."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    limit = hold_point(world.pool, order, first.state.front_low)
    if first.bounds.reason == KEEP_CLEAR and second.state.speed_low > STANDING_MPS:
        limit = min(limit, second.route.stop_line - _PLATOON_GAP_M)
    return second.driver.claim > limit


@kernel
def goes_on(world: World, order: Order) -> bool:
    """Tell whether an order lets both of its drivers do as they like."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    return misses_by(world, order, first.driver.slowest, unhindered(second)) <= 0


@kernel
def _has_right(world: World, order: Order) -> bool:
    """Tell whether an order's second is to go first even if the other must brake for it."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    has_reservation = second.reservation.time < first.reservation.time < INF
    return has_reservation or not second.spec.equipped or would_strand(world, order)


@kernel
def is_open(world: World, row: int, rescue: bool) -> bool:
    """Tell whether the opposite of an order is worth a try."""
    if world.orders[row].area == NONE or is_in_line(world, row):
        return False
    return rescue or not would_strand(world, world.orders[row ^ 1])


@kernel
def _may_ask(world: World, order: Order) -> bool:
    """Tell whether an order's first has neither been waiting nor has the earlier reservation."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    if first.reservation.time < second.reservation.time < INF:
        return False
    return not first.waiting.held or second.waiting.held


@kernel
def _swappable(world: World, row: int) -> bool:
    order, opposite = world.orders[row], world.orders[row ^ 1]
    for index in range(world.ledger[0].swaps):
        if world.swaps[index] == row:
            return False
    if not is_open(world, row, False):
        return False
    first = world.vehicles[order.first]
    if will_wait_in_the_way(world, opposite) or waits_before(world, row ^ 1) < INF:
        return False
    if _has_right(world, order) or is_in_line(world, row ^ 1):
        return can_keep(world, opposite, first.backup.speed)
    low, high = world.vehicles[order.second].bounds.low, min(first.bounds.high, unhindered(first))
    return _may_ask(world, order) and misses_by(world, opposite, low, high) <= 0


@kernel
def break_cycles(world: World) -> bool:
    """Fit the trial's swaps into the schedule, by swapping one more order of each cycle."""
    ledger, done, most = world.ledger[0], 0, world.ledger[0].swaps + _MAX_SWAPS
    while done < ledger.swaps:
        other = fit(world, world.swaps[done])
        if other == NONE:
            done += 1
            continue
        for _ in range(len(world.vehicles)):
            if other == world.swaps[done] or _swappable(world, other):
                break
            other = world.vehicles[world.orders[other].first].node.parent
        if ledger.swaps == most or not (_swappable(world, other) and try_swap(world, other)):
            return False
    return True


@kernel
def _nobody_notices(world: World, slot: int) -> bool:
    """Tell whether a vehicle's new backup slows neither it nor anyone after it."""
    for incoming in (True, False):
        node = world.vehicles[slot].node
        row = node.first_in if incoming else node.first_out
        while row != NONE:
            order = world.orders[row]
            second = world.vehicles[order.second]
            if order.live and second.bounds.held_by == NONE and not goes_on(world, order):
                return False
            row = order.next_in if incoming else order.next_out
    return True


@kernel
def _with_new_backup(world: World, row: int, swap: bool, throttle: bool) -> bool:
    """Try an order, or its opposite, with throttle for its first or the reserve for its second."""
    order = world.orders[row ^ 1 if swap else row]
    slot = order.first if throttle else order.second
    if throttle and ((order.trails and order.follows) or not means_to_go(world, order)):
        return False
    if not throttle and not will_keep(world, order):
        return False
    if swap:
        try_swap(world, row)
    tried = try_driving_past(world, slot, order.end, True) if throttle else try_reserve(world, slot)
    if tried and goes_on(world, order) and _nobody_notices(world, slot) and break_cycles(world):
        return accept(world)
    undo_trial(world)
    return False


@kernel
def _move_ahead(world: World, notes: Notes, row: int, needed: bool) -> bool:
    """Let an order's second go first, if it can."""
    now, order = world.rules[0].now, world.orders[row]
    vehicle = world.vehicles[order.second]
    key = ((order.first * 251 + order.second) * 251 + order.area) % _RETRY_BUCKETS
    if now < notes.retries[key] and (vehicle.waiting.held or not needed):
        return False
    if not (_swappable(world, row) and try_swap(world, row)):
        return False
    if break_cycles(world) or not vehicle.spec.equipped:  # it will not wait, cycle or not
        return accept(world)
    undo_trial(world)
    notes.retries[key], notes.stuck[order.second] = now + _RETRY_S, needed
    return False


@kernel
def _free(world: World, notes: Notes, row: int) -> bool:
    """Try to let the second of an order that holds it back go on."""
    if _move_ahead(world, notes, row, True):
        return True
    order = world.orders[row]
    if world.vehicles[order.second].waiting.held:
        return False
    may_swap = is_open(world, row, False) and _may_ask(world, order)
    for throttle in (True, False):
        if _with_new_backup(world, row, False, throttle):
            return True
        if may_swap and _with_new_backup(world, row, True, throttle):
            return True
    return False


@kernel
def _has_earlier_reservation(world: World, order: Order) -> bool:
    """Against a first without one, the second's counts only if the first is held anyway."""
    first, second = world.vehicles[order.first], world.vehicles[order.second]
    sooner = not order.trails and second.reservation.time < first.reservation.time
    return sooner and (
        first.reservation.time < INF or (first.waiting.held and claims(world, order))
    )


@kernel
def _is_out_of_order(world: World, row: int) -> bool:
    order = world.orders[row]
    overtakes = order.area != NONE and is_in_line(world, row ^ 1)
    if will_wait_in_the_way(world, order):
        return True
    if order.area != NONE and waits_before(world, row) < INF:
        return True
    return overtakes or _has_earlier_reservation(world, order) or would_strand(world, order)


@kernel
def repair(world: World, notes: Notes) -> bool:
    """Tell whether anything has changed."""
    changed = False
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        if not order.live:
            continue
        first, second = world.vehicles[order.first], world.vehicles[order.second]
        commanded = second.bounds.held_by != NONE or first.bounds.pushed_for == row
        kept_out = second.bounds.reason == KEEP_CLEAR and order.area != NONE
        if kept_out and (second.bounds.held_by == row or will_wait(world, order)):
            changed |= _move_ahead(world, notes, row, False)
        elif commanded and not goes_on(world, order):
            changed |= _free(world, notes, row)
        elif _is_out_of_order(world, row):
            changed |= _move_ahead(world, notes, row, False)
    return changed
