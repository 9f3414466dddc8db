"""State a dispute between vehicles as a scheduling problem, and have OR-Tools solve it.

Each vehicle is a job with a choice of input. Its `entry` event stands for the part of its way to
which it is committed: release time and deadline are both now, as for a vehicle inside the junction
in Definition 2. Its `start` event, with no deadline, stands for the rest. Each pair is a
disjunctive arc, and lane order is a conjunctive one.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from sumo_intersafe.control.advice.ordering.disputes import (
    BACKUP,
    DRIVER,
    EMERGENCY,
    INPUTS,
    RESERVE,
    THROTTLE,
    Job,
    Pair,
    gather,
    propose,
)
from sumo_intersafe.control.model.records import INF
from sumo_intersafe.control.model.view import View
from sumo_intersafe.control.model.world import MAX_CHANGES
from sumo_intersafe.rows import for_python, new_table
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Option, Problem, Status

_TICK = 1e-3
_NEVER_S = 1e4
"""Any greater lateness counts as this, or the solver's integers could overflow."""
_SWAP_COST = 0.002
_BACKUP_COSTS = {DRIVER: 0.0, THROTTLE: 0.02, RESERVE: 0.04}
"""Far below the cost of any hold, so that nobody is held if all can go on."""
_RESCUE_COSTS = {DRIVER: 0.0, THROTTLE: 30.0, EMERGENCY: 200.0}
_MUTUAL_WAIT_COST = 40.0

_Lateness = list[list[float]]
"""Seconds, by the input of an order's first and then of its second."""


class _Conflict(NamedTuple):
    pair: Pair
    standing: _Lateness
    opposite: _Lateness


class Ruling(NamedTuple):
    status: Status
    swaps: list[int]
    inputs: dict[int, int]


class Dispute:
    def __init__(self, view: View, disputant: int, stuck: bool) -> None:
        """A disputant is `stuck` if the change of order that it needs would close a cycle."""
        self.view, self.stuck, self.rescue = view, stuck, view.vehicles[disputant].bounds.unsafe
        pairs, jobs = new_table(Pair, MAX_CHANGES), new_table(Job, len(view.vehicles))
        late = np.empty((MAX_CHANGES, 2, INPUTS, INPUTS))
        count = gather(view.world, disputant, self.rescue, stuck, pairs, late, jobs)
        self._pairs, self._jobs = for_python(Pair, pairs), for_python(Job, jobs)
        self._late, self._costs = np.minimum(late[:count], _NEVER_S), cache(self._list_costs)

    def _state(self, scheduled: bool) -> None:
        """Unless it is to be `scheduled`, leave out the starts and the pairs that always hold."""
        self.problem, self._scheduled = Problem(), scheduled
        self._starts: dict[int, int] = {}
        self._entries: dict[int, int] = {}
        self._inputs: dict[int, tuple[int, list[int]]] = {}
        """Each vehicle's choice, and the input that each of its options stands for."""
        self._orders: dict[int, int] = {}
        for number, at_risk in enumerate(np.ravel(self._late[:, 0].any(axis=(1, 2))).tolist()):
            if at_risk or scheduled:
                self._add_pair(_Conflict(self._pairs[number], *self._late[number].tolist()))

    def _list_costs(self, slot: int) -> dict[int, float]:
        job = self._jobs[slot]
        ours = job.party and job.equipped
        allowed = {THROTTLE: job.throttle and ours, RESERVE: job.reserve, EMERGENCY: ours}
        costs = (_RESCUE_COSTS if self.rescue else _BACKUP_COSTS) | {BACKUP: job.hold}
        return {choice: cost for choice, cost in costs.items() if allowed.get(choice, True)}

    def _is_open(self, conflict: _Conflict) -> bool:
        pair, late = conflict.pair, conflict.opposite
        if self.rescue or not pair.reversible:
            return pair.reversible
        leads, follows = self._costs(pair.second), self._costs(pair.first)
        return any(late[lead][own] == 0 for lead in leads for own in follows)

    def _add_pair(self, conflict: _Conflict) -> None:
        pair, standing, opposite = conflict
        if not self._is_open(conflict):
            self._add_order(pair.first, pair.second, pair.lag, standing)
            return
        self._orders[pair.row] = choice = self.problem.add_choice(0.0, _SWAP_COST)
        self._add_order(pair.first, pair.second, pair.lag, standing, (choice, 0))
        self._add_order(pair.second, pair.first, pair.opposite_lag, opposite, (choice, 1))
        if pair.first_gives_way != pair.second_gives_way:
            side, other = (0, pair.second) if pair.first_gives_way else (1, pair.first)
            if (opposite if side else standing)[DRIVER][DRIVER]:
                self._charge_for_holding(other, (choice, side))

    def _charge_for_holding(self, slot: int, order: Option) -> None:
        """To hold a vehicle for a driver who waits for that very vehicle is a mutual wait."""
        waived = self.problem.add_choice(0.0, _MUTUAL_WAIT_COST), 0
        entry = self._entry(slot)
        self.problem.require(entry, entry, 1.0, order, waived, self._options(slot)[BACKUP])

    def _add_order(
        self, first: int, second: int, lag_m: float, late: _Lateness, *when: Option
    ) -> None:
        if self._scheduled and lag_m > -INF:
            self.problem.require(self._start(first), self._start(second), lag_m / 10, *when)
        leads, follows = self._costs(first), self._costs(second)
        # Outside a rescue the stored orders and backups stand, however they are rounded.
        stands = not (self.rescue or any(side for _, side in when))
        for own in follows:
            seconds = {lead: late[lead][own] for lead in leads}
            if stands and own == BACKUP:
                seconds[BACKUP] = 0.0
            same = len(set(seconds.values())) == 1
            for lead in filter(seconds.get, [DRIVER] if same else leads):
                options = [self._options(second)[own], *[self._options(first)[lead]] * (not same)]
                entries = self._entry(first), self._entry(second)
                self.problem.require(*entries, seconds[lead], *when, *options)

    def _options(self, slot: int) -> dict[int, Option]:
        if slot not in self._inputs:
            costs = self._costs(slot)
            self._inputs[slot] = self.problem.add_choice(*costs.values()), list(costs)
        choice, inputs = self._inputs[slot]
        return {one: (choice, option) for option, one in enumerate(inputs)}

    def _start(self, slot: int) -> int:
        if slot not in self._starts:
            self._starts[slot] = self.problem.add_event(0.0)
        return self._starts[slot]

    def _entry(self, slot: int) -> int:
        if slot not in self._entries:
            self._entries[slot] = self.problem.add_event(0.0, deadline=0.0)
        return self._entries[slot]

    def settle(self, budget: float) -> list[Status]:
        """Solve, and put the answer to the certificate. Return the status of each solver call.

        The starts only rule out cycles of waiting, and make up most of the problem. So they are
        added if the answer without them is refused, or if a cycle is what the dispute is about.
        Safety comes before freedom from gridlock, so a rescue never has them.
        """
        statuses = []
        for scheduled in (False,) if self.rescue else (True,) if self.stuck else (False, True):
            self._state(scheduled)
            ruling = self._solve(budget)
            statuses.append(ruling.status)
            if ruling.status is not Status.SOLVED or self._propose(ruling) or not ruling.swaps:
                break
        return statuses

    def _solve(self, budget: float) -> Ruling:
        """Find the orders and inputs that hold drivers back least, or else are least late."""
        goal = Goal.LATENESS if self.rescue else Goal.COST
        result = cpsat.solve(self.problem, goal, budget=budget, tick=_TICK)
        if result.status is not Status.SOLVED:
            return Ruling(result.status, [], {})
        picked = result.options
        swaps = [row for row, choice in self._orders.items() if picked[choice]]
        inputs = {slot: own[picked[choice]] for slot, (choice, own) in self._inputs.items()}
        return Ruling(result.status, swaps, inputs)

    def _propose(self, ruling: Ruling) -> bool:
        inputs = np.array(list(ruling.inputs.items()), np.int64).reshape(-1, 2)
        return propose(self.view.world, np.array(ruling.swaps, np.int64), inputs, self.rescue)
