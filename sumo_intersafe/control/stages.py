"""The compiled stages of one step, in their order: sense, verify, conclude."""

from typing import NamedTuple

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.advice.flow.clearing import clear_crossings
from sumo_intersafe.control.advice.flow.keep_clear import keep_clear
from sumo_intersafe.control.advice.flow.lane_swaps import leave_room_to_swap
from sumo_intersafe.control.advice.flow.stop_lines import wait_at_lines
from sumo_intersafe.control.advice.flow.urging import end_mutual_waits
from sumo_intersafe.control.advice.ordering.disputes import find_disputes
from sumo_intersafe.control.advice.ordering.repairs import repair
from sumo_intersafe.control.advice.plans.pacing import keep_pace, set_pace
from sumo_intersafe.control.model.drivers import estimate, lay_trail, predict
from sumo_intersafe.control.model.leaders import find_leaders, follow_into_junctions
from sumo_intersafe.control.model.motion import furthest, stop_point, unhindered
from sumo_intersafe.control.model.pairs import renew
from sumo_intersafe.control.model.records import (
    FREE,
    INF,
    LOCKED,
    NONE,
    PACE,
    PUSH,
    STEADY,
    STRANDED,
    Outcome,
)
from sumo_intersafe.control.model.waiting import keep_time
from sumo_intersafe.control.model.world import ROADS_EACH, Answers, World
from sumo_intersafe.control.model.yielding import list_doubts
from sumo_intersafe.control.safety.backups import drop_idle_backups, shorten_backups
from sumo_intersafe.control.safety.bounds import bound_speeds, choose_actions
from sumo_intersafe.control.safety.hazards import brake_for_corners
from sumo_intersafe.control.safety.margins import fit_margins
from sumo_intersafe.control.safety.orders import complete
from sumo_intersafe.control.safety.side_steps import (
    UNMEASURED,
    is_barred,
    list_near,
    may_side_step,
    would_return_under_a_tail,
)


@entry
def sense(world: World, slots: Array, positions: Array, speeds: Array, due: Array) -> int:
    """Take in the readings. List and count those who come, leave or surprise us."""
    rules, count = world.rules[0], 0
    rules.tick += 1
    for slot in range(rules.slots if rules.delay else 0):
        lay_trail(world, slot)  # those who have gone too
    for index in range(len(slots)):
        vehicle = world.vehicles[slots[index]]
        estimate(rules, vehicle, positions[index], speeds[index])
        lay_trail(world, slots[index])
        keep_time(rules, vehicle)
        set_pace(rules, vehicle)
        road = world.roads[slots[index] * ROADS_EACH]
        predict(rules, vehicle, INF if road.signed else world.speed_limits[road.lane])
        route, state = vehicle.route, vehicle.state
        comes = vehicle.driver.claim > route.next_admission
        if comes or state.front_low > route.next_release or state.surprise:
            due[count] = slots[index]
            count += 1
    return count


@kernel
def _bound(world: World) -> None:
    bound_speeds(world)
    keep_clear(world)


@kernel
def _repair(world: World) -> None:
    for _ in range(2):
        if not repair(world):
            break
        _bound(world)


@entry
def bound(world: World, repairs: bool) -> None:
    _bound(world)
    if repairs:
        _repair(world)


@kernel
def _describe(world: World, slot: int, outcome: Outcome) -> None:
    vehicle = world.vehicles[slot]
    bounds, action = vehicle.bounds, vehicle.bounds.action
    outcome.slot, outcome.action, outcome.wanted = slot, action, unhindered(vehicle)
    outcome.speed = bounds.low if action == PUSH else bounds.high
    outcome.reason = bounds.reason
    outcome.unsafe = bounds.unsafe and vehicle.state.speed_high > 0
    row = bounds.pushed_for if action == PUSH else bounds.blocker
    row = bounds.steady_for if action == STEADY else row
    outcome.other, outcome.area = NONE, NONE
    if row != NONE and action != PACE:
        order = world.orders[row]
        outcome.other, outcome.area = order.first + order.second - slot, order.area


class Counts(NamedTuple):
    """How many rows of `Answers` a stage has filled."""

    disputes: int
    outcomes: int
    unmeasured: int
    doubts: int


@kernel
def _lane_rule(world: World, slot: int, near: Array, unmeasured: Array) -> int:
    rules, vehicle = world.rules[0], world.vehicles[slot]
    route, overdue = vehicle.route, vehicle.waiting.overdue
    rest = stop_point(rules, vehicle, furthest(vehicle, vehicle.bounds.high))
    at_its_end = route.swerve != 0 and route.dead_end - rest < vehicle.spec.length
    in_zone = rest > route.lock_from and vehicle.state.front_low < route.lock_to
    if (in_zone and is_barred(world, slot)) or (vehicle.driver.leaps and overdue and at_its_end):
        return LOCKED
    if would_return_under_a_tail(world, slot):
        return LOCKED
    if not (in_zone and (route.in_company or (overdue and (rules.sublanes or at_its_end)))):
        return FREE
    if route.always_locked or vehicle.driver.steered or vehicle.driver.leaps:
        return LOCKED
    answer = may_side_step(world, slot, near, unmeasured)
    if answer == 1:
        return STRANDED if overdue and route.swerve != 0 else FREE
    return UNMEASURED if answer == UNMEASURED else LOCKED


@entry
def conclude(world: World, answers: Answers) -> Counts:
    """Report each vehicle that is not left alone."""
    rules, reported, unmeasured = world.rules[0], 0, 0
    end_mutual_waits(world)
    keep_pace(world)
    choose_actions(world)
    near = answers.near[: list_near(world, answers.near)]
    for slot in range(rules.slots):
        vehicle, outcome = world.vehicles[slot], answers.outcomes[reported]
        if not (vehicle.state.active and vehicle.spec.equipped):
            continue
        outcome.lane_rule = _lane_rule(world, slot, near, answers.unmeasured[unmeasured])
        unmeasured += outcome.lane_rule == UNMEASURED
        urged = rules.now < vehicle.waiting.urged_until or (rules.paced and vehicle.turn.time < INF)
        urged = urged or vehicle.turn.under_way
        outcome.urged = urged and vehicle.driver.polite and not vehicle.driver.minds
        if vehicle.bounds.action or outcome.urged or outcome.lane_rule != FREE:
            _describe(world, slot, outcome)
            reported += 1
    return Counts(0, reported, unmeasured, 0)


@entry
def verify(world: World, answers: Answers) -> Counts:
    """Check the certificate against the drivers' inputs, and list those worth a closer look.

    If there are none, decide.
    """
    renew(world)
    find_leaders(world)
    shorten_backups(world)
    follow_into_junctions(world)
    complete(world)
    leave_room_to_swap(world)
    drop_idle_backups(world)
    clear_crossings(world)
    wait_at_lines(world)
    brake_for_corners(world)
    fit_margins(world)
    _bound(world)
    doubts = list_doubts(world, answers.slots)
    return Counts(0, 0, 0, doubts) if doubts else decide(world, answers)


@entry
def decide(world: World, answers: Answers) -> Counts:
    """Repair what can be, and list who needs the solver. If nobody does, conclude."""
    _repair(world)
    disputes = find_disputes(world, answers.slots)
    return Counts(disputes, 0, 0, 0) if disputes else conclude(world, answers)
