"""Make the proposals of one step, by trying them on a copy of the world."""

import numpy as np

from sumo_intersafe.compiled import Array, entry, kernel, load
from sumo_intersafe.control.advice.flow.clearing import clear_crossings
from sumo_intersafe.control.advice.flow.deadlocks import Deadlocks
from sumo_intersafe.control.advice.flow.keep_clear import keep_clear
from sumo_intersafe.control.advice.flow.lane_swaps import leave_room_to_swap
from sumo_intersafe.control.advice.flow.rings import Rings
from sumo_intersafe.control.advice.flow.stop_lines import wait_at_lines
from sumo_intersafe.control.advice.flow.unused_permits import take_back_permits
from sumo_intersafe.control.advice.flow.wait_graph import is_worth_a_look
from sumo_intersafe.control.advice.ordering.arbiter import Arbiter
from sumo_intersafe.control.advice.ordering.disputes import (
    Job,
    Pair,
    find_disputes,
    gather,
    propose,
)
from sumo_intersafe.control.advice.ordering.headways import forget_timetables
from sumo_intersafe.control.advice.ordering.repairs import Notes, new_notes, repair
from sumo_intersafe.control.advice.plans.host import Host
from sumo_intersafe.control.advice.plans.pacing import keep_pace, set_pace
from sumo_intersafe.control.model.records import NONE, Request, Reservation
from sumo_intersafe.control.model.view import View
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.bounds import bound_speeds, is_out_of_date
from sumo_intersafe.control.safety.proposals import Proposals
from sumo_intersafe.policies.loading import policy_of
from sumo_intersafe.rows import Table, for_python, new_table
from sumo_intersafe.settings import Settings
from sumo_intersafe.verification.scheduling import Status


@kernel
def _bound(world: World) -> None:
    bound_speeds(world)
    keep_clear(world)


@kernel
def _repair(world: World, notes: Notes) -> None:
    for _ in range(2):
        if not repair(world, notes):
            break
        _bound(world)


@entry
def _advise(world: World, notes: Notes, slots: Array, after_a_ruling: bool) -> int:
    """Keep traffic flowing, and repair orders. List and count the vehicles that need the solver."""
    if after_a_ruling:
        _bound(world)
        _repair(world, notes)
        return 0
    for slot in range(world.rules[0].slots):
        if world.vehicles[slot].state.active:
            set_pace(world.rules[0], world.vehicles[slot])
    leave_room_to_swap(world)
    clear_crossings(world)
    wait_at_lines(world)
    take_back_permits(world)
    if is_out_of_date(world):
        bound_speeds(world)
    keep_clear(world)
    _repair(world, notes)
    return find_disputes(world, notes, slots)


@entry
def _finish(
    world: World, requests: Table[Request], reservations: Table[Reservation], suspects: Array
) -> int:
    """Write out the requests. List and count the vehicles that may be in a deadlock."""
    keep_pace(world)
    count = 0
    for slot in range(world.rules[0].slots):
        vehicle = world.vehicles[slot]
        requests[slot] = vehicle.request
        reservations[slot] = vehicle.reservation
        if vehicle.state.active and is_worth_a_look(world, vehicle):
            suspects[count] = slot
            count += 1
    return count


class Adviser:
    def __init__(self, view: View, settings: Settings) -> None:
        self.solver_calls, self.timed_out = 0, False
        """Both of the last step."""
        policy = policy_of(settings)
        self.host = None if policy is None else Host(view, policy, settings)
        self._arbiter = Arbiter(view, settings.solver_budget)
        self._rings, self._deadlocks = Rings(view), Deadlocks(view)
        self._road_changes, world = view.road_changes, view.world
        self._make_room(len(view.vehicles))
        self._advise = load(_advise, world, self._notes, self._slots, True)
        self._finish = load(_finish, world, self._requests, self._reservations, self._slots)
        pairs, jobs = new_table(Pair, 0), new_table(Job, 0)
        load(gather, world, 0, True, True, pairs, np.zeros((2, 2, 2, 2)), jobs)
        load(propose, world, np.zeros(0, np.int64), np.zeros((2, 2), np.int64), True)

    def _make_room(self, slots: int) -> None:
        self._notes, self._slots = new_notes(slots), np.zeros(slots, np.int32)
        self._requests, self._reservations = (
            new_table(Request, slots),
            new_table(Reservation, slots),
        )
        self._requests_for_python = for_python(Request, self._requests)

    def propose(self, view: View) -> Proposals:
        world, now = view.world, view.rules.now
        if len(view.vehicles) > len(self._slots):
            self._make_room(len(view.vehicles))
        if view.road_changes != self._road_changes:
            self._road_changes = view.road_changes
            forget_timetables()
        self.solver_calls, self.timed_out = self.host.consult() if self.host else 0, False
        self._rings.keep_open(now)
        if count := self._advise(world, self._notes, self._slots, False):
            self._settle(view, self._slots[:count].tolist())
        trades = []
        if count := self._finish(world, self._requests, self._reservations, self._slots):
            suspects, requests = self._slots[:count].tolist(), self._requests_for_python
            trades = self._deadlocks.resolve(suspects, self._rings.insiders, requests)
        if self.host:
            self.host.add_speeds(self._requests_for_python)
        changes = world.changes, view.ledger.kept_changes
        return Proposals(self._requests, self._reservations, *changes, trades, view.rules.paced)

    def _settle(self, view: View, disputants: list[int]) -> None:
        stuck = self._notes.stuck
        for slot in disputants:
            bounds = view.vehicles[slot].bounds
            # An earlier ruling may have freed it.
            if bounds.held_by != NONE or bounds.pushed_for != NONE or stuck[slot]:
                statuses = self._arbiter.rule(slot, bool(stuck[slot]))
                self.solver_calls += len(statuses)
                self.timed_out |= Status.TIME_OUT in statuses
                self._advise(view.world, self._notes, self._slots, True)
            stuck[slot] = False
