"""Find the vehicles whose case needs the solver, and work out what its problem is made of."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.backups import full_throttle
from sumo_intersafe.control.certificate.changes import (
    accept_rescue,
    accept_swap,
    begin_trial,
    undo_trial,
)
from sumo_intersafe.control.certificate.motion import (
    SLACK_M,
    Input,
    furthest,
    hardest_braking,
    lateness,
    misses_by,
    then_backup,
    unhindered,
)
from sumo_intersafe.control.certificate.schedule import fit, lag
from sumo_intersafe.control.flow.waiting import starved
from sumo_intersafe.control.records import INF, KEEP_CLEAR, NONE
from sumo_intersafe.control.world import World
from sumo_intersafe.rows import Table

# The inputs that a vehicle can be given.
DRIVER: Final = 0
BACKUP: Final = 1
THROTTLE: Final = 2
EMERGENCY: Final = 3
INPUTS: Final = 4

_PAUSE_S: Final = 3.0
_STARVED_COST: Final = 100.0
_REACH_M: Final = 40.0


class Pair:
    """A standing order, as the solver sees it."""

    row: int
    first: int
    second: int
    lag: float  # between their starts in the schedule; -inf if the order is outside it
    opposite_lag: float  # the same for the opposite order
    reversible: bool


class Price:
    """What it costs to hold a vehicle back."""

    hold: float  # roughly the seconds that it loses
    any_input: bool  # it may be given throttle or emergency braking too


@kernel
def find_disputes(world: World, slots: Array) -> int:
    """List the vehicles that need the solver, and count them."""
    now, count = world.rules[0].now, 0
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        bounds, speed = vehicle.bounds, vehicle.state.speed_high
        urgent = bounds.unsafe and speed > 0
        if not (vehicle.state.active and vehicle.spec.equipped):
            continue
        if now < vehicle.dispute.next_time - (_PAUSE_S if urgent else 0.0):
            continue
        contested = bounds.blocker != NONE and not world.orders[bounds.blocker].trails
        begins = bounds.reason != KEEP_CLEAR and vehicle.waiting.held_for == 0
        if vehicle.dispute.stuck or (contested and (urgent or (begins and bounds.high < speed))):
            vehicle.dispute.next_time = now + _PAUSE_S
            slots[count] = slot
            count += 1
    return count


@kernel
def _input(world: World, slot: int, choice: int, leads: bool, disputant: int) -> Input:
    """Return the least (for one who `leads`) or the most that a vehicle covers with a choice."""
    vehicle = world.vehicles[slot]
    backup = vehicle.backup
    if choice == THROTTLE:
        return full_throttle(world, slot, vehicle.state.front_high + _REACH_M, False, NONE)
    if choice == EMERGENCY:
        return hardest_braking(world.rules[0], vehicle)
    if leads:
        return then_backup(vehicle, backup.speed if backup.goal > -INF else vehicle.driver.slowest)
    wanted = unhindered(vehicle) if slot == disputant else max(vehicle.bounds.high, backup.speed)
    return furthest(vehicle, wanted if choice == DRIVER else backup.speed)


@kernel
def _mark(world: World, disputant: int, everyone: bool) -> None:
    """The parties are the disputant and those in its way. Bystanders share an order with one."""
    vehicles, ledger = world.vehicles, world.ledger[0]
    vehicles[disputant].dispute.party = True
    for row in range(ledger.pair_rows):
        order = world.orders[row]
        if order.second == disputant and (order.live or world.orders[row ^ 1].live):
            other, speed = vehicles[order.first], unhindered(vehicles[disputant])
            if everyone or (order.live and misses_by(world, order, other.bounds.low, speed) > 0):
                other.dispute.party = True
    for row in range(ledger.rows):
        order = world.orders[row]
        first, second = vehicles[order.first].dispute, vehicles[order.second].dispute
        if order.live and (first.party or second.party):
            first.bystander, second.bystander = True, True


@kernel
def _tabulate(world: World, row: int, disputant: int, exact: bool, late: Array) -> None:
    """Fill in how late an order is for each input of its first and of its second."""
    order = world.orders[row]
    slack = SLACK_M / max(world.vehicles[order.second].state.speed_high, 0.1)
    for lead_choice in range(len(late)):
        lead = _input(world, order.first, lead_choice, True, disputant)
        for choice in range(len(late)):
            seconds = lateness(
                world, order, lead, _input(world, order.second, choice, False, disputant)
            )
            late[lead_choice, choice] = (
                seconds if exact or choice == DRIVER or seconds > slack else 0.0
            )


@entry
def gather(
    world: World, disputant: int, pairs: Table[Pair], late: Array, prices: Table[Price]
) -> int:
    """List and count the pairs that a dispute touches, and price the holding of their vehicles.

    `late` gets each pair's lateness by order, standing or opposite, and by both inputs.
    """
    vehicles, rescue, count = world.vehicles, late.shape[2] == INPUTS, 0
    _mark(world, disputant, rescue or vehicles[disputant].dispute.stuck)
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        first, second = vehicles[order.first].dispute, vehicles[order.second].dispute
        if not (order.live and first.bystander and second.bystander) or count == len(pairs):
            continue
        pair, involved = pairs[count], first.party or second.party
        pair.row, pair.first, pair.second = row, order.first, order.second
        pair.reversible = involved and order.area != NONE
        pair.lag = -INF if order.loose and not pair.reversible else lag(world, order)
        late[count] = 0.0
        if involved:
            _tabulate(world, row, disputant, False, late[count, 0])
        if pair.reversible:
            pair.opposite_lag = lag(world, world.orders[row ^ 1])
            _tabulate(world, row ^ 1, disputant, not rescue, late[count, 1])
        count += 1
    for slot in range(world.rules[0].slots):
        vehicle = vehicles[slot]
        if vehicle.dispute.bystander:
            waiting = vehicle.waiting
            hold = 1.0 + (0.0 if waiting.held else vehicle.state.speed_low) + waiting.held_for / 4
            prices[slot].hold = hold + (_STARVED_COST if starved(world, vehicle) else 0.0)
            prices[slot].any_input = vehicle.dispute.party and vehicle.spec.equipped
        vehicle.dispute.party, vehicle.dispute.bystander = False, False
    return count


@entry
def propose(world: World, swaps: Array, throttled: Array, rescue: bool, scratch: Array) -> None:
    """Put the solver's answer to the certificate, as a whole."""
    if rescue:
        accept_rescue(world, swaps, throttled, _REACH_M, scratch)
        return
    begin_trial(world)
    accepted = True
    for row in swaps:
        accepted = accepted and accept_swap(world, row)
    for row in swaps:  # a cycle may run through vehicles outside the dispute
        accepted = accepted and fit(world, row ^ 1) == NONE
    if not accepted:
        undo_trial(world)
