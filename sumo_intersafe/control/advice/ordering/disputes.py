"""Find the vehicles whose case needs the solver, and work out what its problem is made of."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.advice.asking import full_throttle, try_driving_past
from sumo_intersafe.control.advice.intentions import gives_way, means_to_go, will_keep
from sumo_intersafe.control.advice.ordering.repairs import Notes, break_cycles, goes_on, is_open
from sumo_intersafe.control.model.motion import (
    SLACK_M,
    Input,
    as_follower,
    as_leader,
    hardest_braking,
    in_seconds,
    lateness,
    least,
    unhindered,
)
from sumo_intersafe.control.model.records import INF, NONE
from sumo_intersafe.control.model.waiting import starved
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.changes import (
    accept,
    accept_rescue,
    begin_rescue,
    try_reserve,
    try_swap,
    undo_trial,
)
from sumo_intersafe.control.safety.schedule import lag
from sumo_intersafe.rows import Table

# The inputs that a vehicle can be given. With the first three, its driver goes on.
DRIVER: Final = 0
THROTTLE: Final = 1
RESERVE: Final = 2
BACKUP: Final = 3
EMERGENCY: Final = 4
INPUTS: Final = 5

_EPISODE_PAUSE_S: Final = 1.0
_STUCK_PAUSE_S: Final = 3.0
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
    first_gives_way: bool  # its own driver would wait for the second
    second_gives_way: bool


class Job:
    """A vehicle, as the solver sees it."""

    hold: float  # what it costs to hold it back: roughly the seconds that it loses
    throttle: bool  # it may be given that backup
    reserve: bool  # it may be given that backup
    party: bool  # its orders may change
    bystander: bool  # it is a party, or shares an order with one
    equipped: bool


@kernel
def find_disputes(world: World, notes: Notes, slots: Array) -> int:
    """List and count the vehicles for which an override would begin, or that are in trouble."""
    rules, count = world.rules[0], 0
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        bounds = vehicle.bounds
        if not (vehicle.state.active and vehicle.spec.equipped):
            notes.stuck[slot] = False
            continue
        commanded = bounds.held_by != NONE or bounds.pushed_for != NONE
        pause = rules.now - vehicle.waiting.last_commanded
        begins = commanded and pause > _EPISODE_PAUSE_S + rules.step / 2
        stuck = (notes.stuck[slot] or bounds.in_cycle) and rules.now >= notes.next_dispute[slot]
        contested = bounds.held_by != NONE and not world.orders[bounds.held_by].trails
        notes.stuck[slot] = stuck
        if begins or stuck or (contested and bounds.unsafe and vehicle.state.speed_high > 0):
            notes.next_dispute[slot] = rules.now + _STUCK_PAUSE_S
            slots[count] = slot
            count += 1
    return count


@kernel
def _input(world: World, slot: int, job: Job, choice: int, leads: bool, rescue: bool) -> Input:
    """Return the least that a vehicle covers with a choice if it `leads`, or else the most."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    speed = vehicle.driver.slowest if leads else unhindered(vehicle)
    if not (leads or job.party):  # what holds it back now is beside the point
        speed = max(vehicle.bounds.high, vehicle.backup.speed)
    if choice == THROTTLE:
        past = vehicle.state.front_high + _REACH_M
        way = full_throttle(world, slot, past, vehicle.route.crossing, False)
        speed = way.speed if rescue else speed if leads else max(speed, way.speed)
        return Input(speed, way.goal, way.cruise, way.decel)
    if choice == RESERVE:
        return Input(speed, -INF, 0.0, world.vehicles[slot].spec.reserve_decel)
    if choice == EMERGENCY:
        return hardest_braking(rules, vehicle)
    if choice == BACKUP:
        return least(rules, vehicle) if leads else as_follower(rules, vehicle, vehicle.backup.speed)
    return as_leader(vehicle, speed) if leads else as_follower(rules, vehicle, speed)


@kernel
def _mark(world: World, disputant: int, everyone: bool, jobs: Table[Job]) -> None:
    """Mark the parties, the disputant and whoever binds it, and all with orders with them."""
    ledger = world.ledger[0]
    jobs[disputant].party = True
    for row in range(ledger.rows):
        order = world.orders[row]
        if order.live and disputant in (order.first, order.second):
            conflicts = everyone and order.area != NONE
            if conflicts or not goes_on(world, order):
                jobs[order.first + order.second - disputant].party = True
    for row in range(ledger.rows):
        order = world.orders[row]
        first, second = jobs[order.first], jobs[order.second]
        if order.live and (first.party or second.party):
            first.bystander, second.bystander = True, True


@kernel
def _tabulate(world: World, row: int, rescue: bool, late: Array, jobs: Table[Job]) -> None:
    """Fill in how late an order is for each input of its first and of its second."""
    order, inputs = world.orders[row], INPUTS if rescue else EMERGENCY
    slack = in_seconds(world.vehicles[order.second], SLACK_M)
    for lead_choice in range(inputs):
        lead = _input(world, order.first, jobs[order.first], lead_choice, True, rescue)
        for choice in range(inputs):
            seconds = lateness(
                world,
                order,
                lead,
                _input(world, order.second, jobs[order.second], choice, False, rescue),
            )
            late[lead_choice, choice] = seconds if choice < BACKUP or seconds > slack else 0.0
    if (late[DRIVER, DRIVER] > 0 or late[RESERVE, DRIVER] > 0) and not world.rules[0].horizon:
        jobs[order.first].throttle |= not (order.trails and order.follows) and (
            rescue or means_to_go(world, order)
        )
        jobs[order.second].reserve |= not rescue and will_keep(world, order)


@entry
def gather(
    world: World,
    disputant: int,
    rescue: bool,
    stuck: bool,
    pairs: Table[Pair],
    late: Array,
    jobs: Table[Job],
) -> int:
    """List and count the pairs that a dispute touches, and describe their vehicles.

    `late` gets each pair's lateness by order, standing or opposite, and by both inputs.
    """
    vehicles, count = world.vehicles, 0
    _mark(world, disputant, rescue or stuck, jobs)
    for row in range(world.ledger[0].rows):
        order = world.orders[row]
        first, second = jobs[order.first], jobs[order.second]
        if not (order.live and first.bystander and second.bystander) or count == len(pairs):
            continue
        pair, involved = pairs[count], first.party or second.party
        pair.row, pair.first, pair.second = row, order.first, order.second
        is_kept = world.rules[0].now < order.kept_until
        pair.reversible = involved and is_open(world, row, rescue) and not is_kept
        pair.lag = -INF if order.loose and not pair.reversible else lag(world, order)
        late[count] = 0.0
        if involved:
            _tabulate(world, row, rescue, late[count, 0], jobs)
        if pair.reversible:
            pair.opposite_lag = lag(world, world.orders[row ^ 1])
            pair.first_gives_way = gives_way(world, order)
            pair.second_gives_way = gives_way(world, world.orders[row ^ 1])
            _tabulate(world, row ^ 1, rescue, late[count, 1], jobs)
        count += 1
    for slot in range(world.rules[0].slots):
        vehicle, job = vehicles[slot], jobs[slot]
        if job.bystander:
            waiting = vehicle.waiting
            job.hold = (
                1.0 + (0.0 if waiting.held else vehicle.state.speed_low) + waiting.held_for / 4
            )
            job.hold += _STARVED_COST if starved(world, vehicle) else 0.0
            job.equipped = vehicle.spec.equipped
    return count


@entry
def propose(world: World, swaps: Array, inputs: Array, rescue: bool) -> bool:
    """Try the solver's answer, as a whole. `inputs` has a slot and its input."""
    if rescue:
        begin_rescue(world)
    for row in swaps:
        try_swap(world, row)
    for index in range(len(inputs)):
        slot = inputs[index, 0]
        if inputs[index, 1] == THROTTLE:
            try_driving_past(world, slot, world.vehicles[slot].state.front_high + _REACH_M, False)
        elif inputs[index, 1] == RESERVE:
            try_reserve(world, slot)
    if rescue:
        return accept_rescue(world)
    if break_cycles(world):  # one may run through vehicles outside the dispute
        return accept(world)
    undo_trial(world)
    return False
