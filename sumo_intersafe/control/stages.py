"""The compiled stages of one step, in their order: sense, verify, conclude."""

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.backups import drop_idle_backups, shorten_backups
from sumo_intersafe.control.certificate.bounds import bound_speeds, choose_actions
from sumo_intersafe.control.certificate.motion import furthest, stop_point, unhindered
from sumo_intersafe.control.certificate.orders import complete, renew
from sumo_intersafe.control.flow.keep_clear import keep_clear
from sumo_intersafe.control.flow.lane_swaps import leave_room_to_swap
from sumo_intersafe.control.flow.urging import end_mutual_waits
from sumo_intersafe.control.flow.waiting import LAST_RESORT_S, keep_time
from sumo_intersafe.control.ordering.disputes import find_disputes
from sumo_intersafe.control.ordering.repairs import repair
from sumo_intersafe.control.policies.pacing import set_pace
from sumo_intersafe.control.records import INF, NONE, PACE, PUSH, STEADY, Outcome
from sumo_intersafe.control.traffic.drivers import estimate, predict
from sumo_intersafe.control.traffic.leaders import find_leaders
from sumo_intersafe.control.world import Answers, World


@entry
def sense(world: World, slots: Array, positions: Array, speeds: Array, due: Array) -> int:
    """Take in the readings. List and count those who come, leave or surprise us."""
    rules, count = world.rules[0], 0
    for index in range(len(slots)):
        vehicle = world.vehicles[slots[index]]
        estimate(rules, vehicle, positions[index], speeds[index])
        keep_time(rules, vehicle)
        set_pace(rules, vehicle)
        predict(rules, vehicle)
        route, state = vehicle.route, vehicle.state
        comes = vehicle.driver.claim > route.next_admission
        if comes or state.front_low > route.next_release or state.surprise:
            due[count] = slots[index]
            count += 1
    return count


@entry
def bound(world: World) -> None:
    bound_speeds(world)
    keep_clear(world)


@kernel
def _describe(world: World, slot: int, outcome: Outcome) -> None:
    vehicle = world.vehicles[slot]
    bounds, action = vehicle.bounds, vehicle.bounds.action
    outcome.slot, outcome.action, outcome.wanted = slot, action, unhindered(vehicle)
    outcome.speed = bounds.low if action == PUSH else bounds.high
    outcome.unsafe = bounds.unsafe and vehicle.state.speed_high > 0
    row = bounds.pushed_for if action == PUSH else bounds.blocker
    row = bounds.steady_for if action == STEADY else row
    outcome.other, outcome.area = NONE, NONE
    if row != NONE and action != PACE:
        order = world.orders[row]
        outcome.other, outcome.area = order.first + order.second - slot, order.area


@entry
def conclude(world: World, answers: Answers) -> tuple[int, int]:
    """Report who needs a command or urging on, and list who keeps its lane. Count both."""
    rules, reported, locked = world.rules[0], 0, 0
    end_mutual_waits(world)
    choose_actions(world)
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        route, waiting = vehicle.route, vehicle.waiting
        if not (vehicle.state.active and vehicle.spec.equipped):
            continue
        rest = stop_point(rules, vehicle, furthest(vehicle, vehicle.bounds.high))
        watched = route.in_company or (rules.sublanes and waiting.stood > LAST_RESORT_S)
        if watched and rest > route.lock_from and vehicle.state.front_low < route.lock_to:
            answers.slots[locked] = slot
            locked += 1
        urged = rules.now < waiting.urged_until or vehicle.turn.time < INF
        urged = urged and vehicle.driver.polite and not waiting.near_people
        if vehicle.bounds.action or urged:
            _describe(world, slot, answers.outcomes[reported])
            answers.outcomes[reported].urged = urged
            reported += 1
    return reported, locked


@entry
def verify(world: World, answers: Answers) -> tuple[int, tuple[int, int]]:
    """Check the certificate against the drivers' inputs, and list who needs the solver.

    Return their number and, if there are none, what `conclude` returns.
    """
    shorten_backups(world)
    leave_room_to_swap(world)
    renew(world)
    find_leaders(world)
    complete(world)
    drop_idle_backups(world)
    bound(world)
    if repair(world):
        bound(world)
    disputes = find_disputes(world, answers.slots)
    return disputes, (0, 0) if disputes else conclude(world, answers)
