"""The only ways in which a proposal can change an order or a backup.

A proposal begins a trial, tries changes, and asks for them to be accepted. What has not been
accepted is undone before any speed is bounded.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    hardest_braking,
    in_seconds,
    intrusion,
    least,
    set_backup,
    then_backup,
)
from sumo_intersafe.control.model.records import INF, NONE
from sumo_intersafe.control.model.world import MAX_CHANGES, World
from sumo_intersafe.control.safety.backups import full_throttle
from sumo_intersafe.control.safety.orders import can_keep, reverse
from sumo_intersafe.control.safety.schedule import fit

_SAME_S: Final = 1e-3


@kernel
def undo_trial(world: World) -> None:
    ledger = world.ledger[0]
    for index in range(ledger.swaps - 1, -1, -1):
        reverse(world, world.swaps[index])
    for index in range(ledger.swaps):
        if world.orders[world.swaps[index] ^ 1].live:
            fit(world, world.swaps[index] ^ 1)
    for index in range(ledger.backups - 1, -1, -1):
        old = world.old_backups[index]
        set_backup(world.rules[0], world.vehicles[old.slot], old.goal, old.cruise, old.decel)
    ledger.swaps, ledger.backups, ledger.lateness = 0, 0, -INF


@kernel
def try_swap(world: World, row: int) -> bool:
    """Let an order's second go first."""
    ledger = world.ledger[0]
    if not (0 <= row < ledger.pair_rows and ledger.swaps < MAX_CHANGES and world.orders[row].live):
        return False
    if world.rules[0].now < world.orders[row].kept_until:
        return False
    reverse(world, row)
    world.swaps[ledger.swaps] = row ^ 1
    ledger.swaps += 1
    return True


@kernel
def _try_backup(world: World, slot: int, way: Input) -> bool:
    ledger, vehicle = world.ledger[0], world.vehicles[slot]
    if ledger.backups == MAX_CHANGES or not vehicle.spec.equipped:
        return False
    old, backup = world.old_backups[ledger.backups], vehicle.backup
    old.slot, old.goal, old.cruise, old.decel = slot, backup.goal, backup.cruise, backup.decel
    ledger.backups += 1
    set_backup(world.rules[0], vehicle, way.goal, way.cruise, way.decel)
    return True


@kernel
def try_throttle(world: World, slot: int, past: float, in_order: bool) -> bool:
    """Make it a vehicle's backup to drive on beyond `past`, as far as `full_throttle` lets it."""
    vehicle = world.vehicles[slot]
    way = full_throttle(world, slot, past, vehicle.route.crossing, in_order)
    return way.goal > -INF and not vehicle.backup.clears and _try_backup(world, slot, way)


@kernel
def try_braking(world: World, slot: int, decel: float) -> bool:
    """Make it a vehicle's backup to brake harder than its `decel`, within the reserve."""
    vehicle = world.vehicles[slot]
    allowed = decel <= vehicle.spec.reserve_decel and not vehicle.backup.clears
    return allowed and _try_backup(world, slot, Input(0.0, -INF, 0.0, decel))


@kernel
def try_reserve(world: World, slot: int) -> bool:
    return try_braking(world, slot, world.vehicles[slot].spec.reserve_decel)


@kernel
def _holds(world: World, row: int) -> bool:
    order = world.orders[row]
    return not order.live or can_keep(world, order, world.vehicles[order.second].backup.speed)


@kernel
def _all_hold(world: World, slot: int) -> bool:
    row = world.vehicles[slot].node.first_in
    while row != NONE and _holds(world, row):
        row = world.orders[row].next_in
    if row != NONE:
        return False
    row = world.vehicles[slot].node.first_out
    while row != NONE and _holds(world, row):
        row = world.orders[row].next_out
    return row == NONE


@kernel
def _close_trial(world: World, accepted: bool) -> bool:
    if accepted:
        world.ledger[0].swaps, world.ledger[0].backups = 0, 0
    undo_trial(world)
    return accepted


@kernel
def accept(world: World) -> bool:
    """Keep the trial's changes if the backups keep every order that they touch. Else undo them."""
    ledger, sound = world.ledger[0], True
    for index in range(ledger.swaps):
        sound = sound and _holds(world, world.swaps[index])
    for index in range(ledger.backups):
        sound = sound and _all_hold(world, world.old_backups[index].slot)
    return _close_trial(world, sound)


@kernel
def accept_clearing(world: World, slot: int, way: Input) -> bool:
    """Make it a vehicle's backup to drive on past people, if that keeps its orders."""
    backup = world.vehicles[slot].backup
    if not _try_backup(world, slot, way):
        return False
    backup.speed = way.speed
    accepted = accept(world)
    backup.clears |= accepted
    return accepted


@kernel
def _total_lateness(world: World) -> float:
    """Return by how many seconds the orders fail if all brake hard, but those given throttle."""
    rules, total = world.rules[0], 0.0
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        if order.live:
            first, second = world.vehicles[order.first], world.vehicles[order.second]
            own = hardest_braking(rules, second)
            for index in range(world.ledger[0].backups):
                if world.old_backups[index].slot == order.second:
                    own = then_backup(second, second.backup.speed)
            metres = intrusion(world, order, least(rules, first), own, 0.0) - SLACK_M
            total += in_seconds(second, max(metres, 0.0))
    return total


@kernel
def begin_rescue(world: World) -> None:
    """Begin a trial that may be accepted although some order fails, if one fails already."""
    undo_trial(world)
    for slot in range(world.rules[0].slots):
        if world.vehicles[slot].state.active and world.vehicles[slot].bounds.unsafe:
            world.ledger[0].lateness = _total_lateness(world)
            break


@kernel
def accept_rescue(world: World) -> bool:
    """Keep the trial's changes unless they make the orders later in all. Else undo them.

    An order that holds is never given up for one whose second stands in the way already. Nor is
    any order between two who stand, or who have traded places: there, their bodies decide. A cycle
    of waiting is worth it only where the hardest braking would not do.
    """
    ledger = world.ledger[0]
    gain = ledger.lateness - _total_lateness(world)
    sound = gain >= -_SAME_S
    for index in range(ledger.swaps):
        new, old = world.orders[world.swaps[index]], world.orders[world.swaps[index] ^ 1]
        sound &= gain > _SAME_S or not new.loose
        stands = world.vehicles[new.second].state.speed_low == 0
        if (stands or old.kept_until > 0) and not _holds(world, world.swaps[index]):
            other = world.vehicles[old.second]
            sound &= other.state.speed_low > 0 and not can_keep(world, old, other.backup.speed)
    return _close_trial(world, sound)
