"""The only ways in which an order or a backup can be changed on advice.

A trial is a run of `try_` calls, each of which checks its own values. `accept` then keeps them all
if every order that they touch still holds. What has not been accepted is undone before any speed is
bounded. Advice runs trials on its copy of the world, and the shield repeats the accepted ones.
"""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    as_follower,
    hardest_braking,
    in_seconds,
    intrusion,
    least,
    set_backup,
)
from sumo_intersafe.control.model.records import BRAKE, CLEAR, DRIVE_ON, DROP, INF, NONE, SWAP
from sumo_intersafe.control.model.world import MAX_CHANGES, World
from sumo_intersafe.control.safety.backups import throttle_to
from sumo_intersafe.control.safety.orders import can_keep, reverse
from sumo_intersafe.control.safety.schedule import fit
from sumo_intersafe.control.safety.strikes import SPARE_M, meets_pedestrian

_SAME_S: Final = 1e-3
_GENTLEST_MPS2: Final = 0.1


@kernel
def _log(world: World, kind: int, target: int, value: float, speed: float) -> bool:
    """Note a change, and tell whether the logs have room for it."""
    ledger = world.ledger[0]
    if ledger.changes == len(world.changes) or max(ledger.swaps, ledger.backups) == MAX_CHANGES:
        return False
    change = world.changes[ledger.changes]
    change.kind, change.target, change.value, change.speed = kind, target, value, speed
    change.last, change.rescue = False, ledger.lateness > -INF
    ledger.changes += 1
    return True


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
        world.vehicles[old.slot].backup.clears = False
    ledger.swaps, ledger.backups, ledger.lateness = 0, 0, -INF
    ledger.changes = ledger.kept_changes


@kernel
def _stands(world: World, row: int) -> bool:
    """Tell whether a row holds the standing order of a pair. Lane order is never changed."""
    return 0 <= row < world.ledger[0].pair_rows and world.orders[row].live


@kernel
def try_swap(world: World, row: int) -> bool:
    """Let an order's second go first."""
    ledger = world.ledger[0]
    if not _stands(world, row) or world.rules[0].now < world.orders[row].kept_until:
        return False
    if not _log(world, SWAP, row, 0.0, 0.0):
        return False
    reverse(world, row)
    world.swaps[ledger.swaps] = row ^ 1
    ledger.swaps += 1
    return True


@kernel
def try_drop(world: World, row: int) -> bool:
    """Give up an order that only keeps a place for a lane change, which the lane gate checks anew.

    A vehicle with a blue light does not wait for the gate. There is no undoing this.
    """
    if not (_stands(world, row) and world.orders[row].prospective):
        return False
    order = world.orders[row]
    if (
        world.vehicles[order.first].driver.blue_light
        or world.vehicles[order.second].driver.blue_light
    ):
        return False
    order.live = not _log(world, DROP, row, 0.0, 0.0)
    return not order.live


@kernel
def _may_change_backup(world: World, slot: int) -> bool:
    """Over an imperfect radio, a vehicle might never learn of another backup than to brake."""
    if world.rules[0].horizon or not 0 <= slot < world.rules[0].slots:
        return False
    vehicle = world.vehicles[slot]
    return vehicle.state.active and vehicle.spec.equipped and not vehicle.backup.clears


@kernel
def _try_backup(world: World, kind: int, slot: int, way: Input) -> bool:
    ledger, vehicle = world.ledger[0], world.vehicles[slot]
    if not _log(world, kind, slot, way.decel if kind == BRAKE else way.goal, way.speed):
        return False
    old, backup = world.old_backups[ledger.backups], vehicle.backup
    old.slot, old.goal, old.cruise, old.decel = slot, backup.goal, backup.cruise, backup.brake_min
    ledger.backups += 1
    set_backup(world.rules[0], vehicle, way.goal, way.cruise, way.decel)
    return True


@kernel
def try_throttle(world: World, slot: int, goal: float) -> bool:
    """Make it a vehicle's backup to drive on towards `goal`, but not over a pedestrian crossing."""
    if not (_may_change_backup(world, slot) and goal > -INF):
        return False
    vehicle = world.vehicles[slot]
    way = throttle_to(world, slot, min(goal, vehicle.route.crossing))
    if way.goal == -INF or (
        vehicle.state.near_pedestrians and meets_pedestrian(world, slot, way, 0.0)
    ):
        return False
    return _try_backup(world, DRIVE_ON, slot, way)


@kernel
def try_clearing(world: World, slot: int, goal: float, speed: float) -> bool:
    """Hold a vehicle to a backup that takes it past pedestrians, with this as its first speed."""
    if not (_may_change_backup(world, slot) and goal > -INF):
        return False
    vehicle = world.vehicles[slot]
    way = throttle_to(world, slot, min(goal, vehicle.route.next_visit))
    possible = way.goal > -INF and 0 < speed <= way.speed and speed >= vehicle.driver.slowest
    way = Input(speed, way.goal, way.cruise, way.decel)
    if not (possible and vehicle.state.near_pedestrians) or meets_pedestrian(
        world, slot, way, SPARE_M
    ):
        return False
    if not _try_backup(world, CLEAR, slot, way):
        return False
    vehicle.backup.speed, vehicle.backup.clears = speed, True
    return True


@kernel
def try_braking(world: World, slot: int, decel: float) -> bool:
    """Make it a vehicle's backup to brake at a rate, within the reserve.

    Its followers still allow for its `decel`, since its driver may use that. It keeps at least
    `decel` itself if it must stop for anything but an order.
    """
    if not _may_change_backup(world, slot):
        return False
    vehicle = world.vehicles[slot]
    must_stop = vehicle.state.near_pedestrians or vehicle.bounds.stop_at < INF
    gentlest = vehicle.spec.decel if must_stop else _GENTLEST_MPS2
    allowed = gentlest <= decel <= vehicle.spec.reserve_decel
    return allowed and _try_backup(world, BRAKE, slot, Input(0.0, -INF, 0.0, decel))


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
    ledger = world.ledger[0]
    if accepted and ledger.changes > ledger.kept_changes:
        world.changes[ledger.changes - 1].last = True
        ledger.swaps, ledger.backups, ledger.kept_changes = 0, 0, ledger.changes
    undo_trial(world)
    return accepted


@kernel
def _keeps_all_orders(world: World) -> bool:
    """Tell whether the backups keep every order that the trial touches."""
    ledger, sound = world.ledger[0], True
    for index in range(ledger.swaps):
        sound = sound and _holds(world, world.swaps[index])
    for index in range(ledger.backups):
        sound = sound and _all_hold(world, world.old_backups[index].slot)
    return sound


@kernel
def _fits_the_schedule(world: World) -> bool:
    """Tell whether the trial closes no cycle of waiting. An unequipped vehicle will not wait."""
    fits = True
    for index in range(world.ledger[0].swaps):
        order = world.orders[world.swaps[index]]
        if order.live and order.loose and fit(world, world.swaps[index]) != NONE:
            fits &= not world.vehicles[order.first].spec.equipped
    return fits


@kernel
def accept(world: World) -> bool:
    """Keep the trial's changes if they are safe and lead to no gridlock. Else undo them."""
    return _close_trial(world, _keeps_all_orders(world) and _fits_the_schedule(world))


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
                    own = as_follower(rules, second, second.backup.speed)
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
def _is_in_danger(world: World, slot: int) -> bool:
    """Tell whether a vehicle is unsafe, or shares an order with one that is."""
    found = world.vehicles[slot].bounds.unsafe
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        if order.live and slot in (order.first, order.second):
            found |= world.vehicles[order.first + order.second - slot].bounds.unsafe
    return found


@kernel
def _may_swap_in_rescue(world: World, row: int) -> bool:
    """An order that holds is never given up for one whose second stands in the way already.

    Nor is any order between two who stand, or who have traded places: there, their bodies decide.
    Over an imperfect radio it is not given up at all, as the order to brake hard may be lost.
    """
    new, old = world.orders[row], world.orders[row ^ 1]
    stands = world.vehicles[new.second].state.speed_low == 0
    if (stands or old.kept_until > 0 or world.rules[0].horizon > 0) and not _holds(world, row):
        other = world.vehicles[old.second]
        if other.state.speed_low == 0 or can_keep(world, old, other.backup.speed):
            return False
    return _is_in_danger(world, new.first) or _is_in_danger(world, new.second)


@kernel
def accept_rescue(world: World) -> bool:
    """Keep the trial's changes if `accept` would, or if they make the orders less late in all.

    Such a rescue may close a cycle of waiting. It changes nothing far from the danger.
    """
    ledger = world.ledger[0]
    if _fits_the_schedule(world) and _keeps_all_orders(world):
        return _close_trial(world, True)
    sound = _total_lateness(world) < ledger.lateness - _SAME_S
    for index in range(ledger.swaps):
        sound = sound and _may_swap_in_rescue(world, world.swaps[index])
    for index in range(ledger.backups):
        sound = sound and _is_in_danger(world, world.old_backups[index].slot)
    return _close_trial(world, sound)
