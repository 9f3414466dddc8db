"""The only ways in which a proposal can change an order or a backup.

Each change is checked here, and refused if the certificate would not hold with it. A trial is the
changes since `begin_trial`; it can be undone as a whole. `bound_speeds` must follow any change.
"""

from sumo_intersafe.compiled import Array, kernel
from sumo_intersafe.control.certificate.backups import full_throttle, set_backup
from sumo_intersafe.control.certificate.motion import (
    SLACK_M,
    furthest,
    hardest_braking,
    intrusion,
    then_backup,
)
from sumo_intersafe.control.certificate.orders import can_keep, reverse
from sumo_intersafe.control.certificate.schedule import fit
from sumo_intersafe.control.records import INF, NONE
from sumo_intersafe.control.world import World


@kernel
def begin_trial(world: World) -> None:
    world.ledger[0].swaps, world.ledger[0].driven_out = 0, NONE


@kernel
def undo_trial(world: World) -> None:
    ledger = world.ledger[0]
    for index in range(ledger.swaps - 1, -1, -1):
        reverse(world, world.swaps[index])
    for index in range(ledger.swaps):
        if world.orders[world.swaps[index] ^ 1].live:
            fit(world, world.swaps[index] ^ 1)
    if ledger.driven_out != NONE:
        vehicle = world.vehicles[ledger.driven_out]
        set_backup(world.rules[0], vehicle, ledger.old_goal, ledger.old_cruise)
    begin_trial(world)


@kernel
def _reversible(world: World, row: int) -> bool:
    ledger = world.ledger[0]
    in_range = 0 <= row < ledger.pair_rows and ledger.swaps < len(world.swaps)
    return in_range and world.orders[row].live


@kernel
def _swap(world: World, row: int) -> None:
    ledger = world.ledger[0]
    reverse(world, row)
    world.swaps[ledger.swaps] = row ^ 1
    ledger.swaps += 1


@kernel
def accept_swap(world: World, row: int) -> bool:
    """Let an order's second go first, if the other can still give way."""
    if not _reversible(world, row):
        return False
    giving_way = world.vehicles[world.orders[row].first]
    speed = min(giving_way.backup.speed, giving_way.bounds.high)
    if not can_keep(world, world.orders[row ^ 1], speed):
        return False
    _swap(world, row)
    return True


@kernel
def accept_drive_out(world: World, row: int, speed: float) -> bool:
    """Give an order's first a backup at full throttle, if the second can then go on at `speed`.

    If the order does not stand yet, it takes its opposite's place.
    """
    ledger, order = world.ledger[0], world.orders[row]
    if order.trails or ledger.driven_out != NONE or not (order.live or _reversible(world, row ^ 1)):
        return False
    vehicle, second = world.vehicles[order.first], world.vehicles[order.second]
    way, backup = full_throttle(world, order.first, order.end, True, row ^ 1), vehicle.backup
    weaker = backup.goal > -INF and (way.goal < backup.goal or way.cruise < backup.cruise)
    wish = vehicle.driver.wish
    if (
        way.goal == -INF
        or weaker
        or wish == 0
        or 0 <= wish < min(way.speed, vehicle.state.speed_low)
    ):
        return False
    speed = max(speed, min(second.backup.speed, second.bounds.high))
    if intrusion(world, order, way, furthest(second, speed), 0.0) > 0:
        return False
    other = vehicle.node.first_in
    while other != NONE:
        ahead = world.orders[other]
        if ahead.live and other != row ^ 1:
            lead = world.vehicles[ahead.first]
            if intrusion(world, ahead, then_backup(lead, lead.bounds.low), way, 0.0) > 0:
                return False
        other = ahead.next_in
    ledger.driven_out, ledger.old_goal, ledger.old_cruise = order.first, backup.goal, backup.cruise
    set_backup(world.rules[0], vehicle, way.goal, way.cruise)
    if not order.live:
        _swap(world, row ^ 1)
    return True


@kernel
def _worst_lateness(world: World, throttled: Array) -> float:
    """Return by how many seconds some order fails if all but the `throttled` brake hard."""
    worst = 0.0
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        if order.live:
            first, second = world.vehicles[order.first], world.vehicles[order.second]
            speed = first.backup.speed if first.backup.goal > -INF else first.driver.slowest
            own = hardest_braking(world.rules[0], second)
            for slot in throttled:
                own = then_backup(second, second.backup.speed) if slot == order.second else own
            metres = intrusion(world, order, then_backup(first, speed), own, 0.0) - SLACK_M
            worst = max(worst, metres / max(second.state.speed_high, 0.1))
    return worst


@kernel
def accept_rescue(world: World, swaps: Array, throttled: Array, past: float, saved: Array) -> bool:
    """Take new orders and backups for a state that is unsafe, unless they make it worse.

    The `throttled` are to get `past` metres on. `saved` has room for two numbers for each.
    """
    rules, before, unsafe = world.rules[0], _worst_lateness(world, throttled[:0]), False
    for slot in range(rules.slots):
        unsafe |= world.vehicles[slot].state.active and world.vehicles[slot].bounds.unsafe
    if not unsafe:
        return False
    begin_trial(world)
    for index in range(len(throttled)):
        vehicle = world.vehicles[throttled[index]]
        saved[index, 0], saved[index, 1] = vehicle.backup.goal, vehicle.backup.cruise
        way = full_throttle(world, throttled[index], vehicle.state.front_high + past, False, NONE)
        set_backup(rules, vehicle, way.goal, way.cruise)
    for row in swaps:
        if _reversible(world, row):
            _swap(world, row)
    if _worst_lateness(world, throttled) <= before + 1e-3:
        for index in range(world.ledger[0].swaps):
            fit(world, world.swaps[index])
        begin_trial(world)
        return True
    undo_trial(world)
    for index in range(len(throttled) - 1, -1, -1):
        set_backup(rules, world.vehicles[throttled[index]], saved[index, 0], saved[index, 1])
    return False
