"""State a dispute between vehicles as a scheduling problem, and have OR-Tools solve it.

Each vehicle is a job with a choice of input. Its `entry` event stands for the part of its way to
which it is committed: release time and deadline are both now, as for a vehicle inside the junction
in Definition 2. Its `start` event, with no deadline, stands for the rest. Each pair is a
disjunctive arc, and lane order is a conjunctive one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumo_intersafe.control.ordering.disputes import (
    BACKUP,
    DRIVER,
    INPUTS,
    THROTTLE,
    Pair,
    Price,
    gather,
    propose,
)
from sumo_intersafe.control.records import INF
from sumo_intersafe.control.traffic.tables import Tables
from sumo_intersafe.control.world import MAX_SWAPS
from sumo_intersafe.rows import for_python, new_table
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Option, Problem, Status

_TICK = 1e-3
_SWAP_COST = 0.05
_PUSH_COST = 30.0
_EMERGENCY_COST = 200.0

_Lateness = list[list[float]]
"""Seconds, by the input of an order's first and then of its second."""


class _Conflict(NamedTuple):
    pair: Pair
    standing: _Lateness
    opposite: _Lateness


class _Dispute:
    def __init__(self, tables: Tables, disputant: int, rescue: bool) -> None:
        self.rescue, self.inputs = rescue, INPUTS if rescue else 2
        pairs, prices = new_table(Pair, MAX_SWAPS), new_table(Price, len(tables.vehicles))
        late = np.empty((MAX_SWAPS, 2, self.inputs, self.inputs))
        count = gather(tables.world, disputant, pairs, late, prices)
        pairs, self.prices = for_python(Pair, pairs), for_python(Price, prices)
        self.problem = Problem()
        self.starts: dict[int, int] = {}
        self.entries: dict[int, int] = {}
        self.input_choice: dict[int, int] = {}
        self.order_choice: dict[int, int] = {}
        conflicts = [_Conflict(pairs[n], *both) for n, both in enumerate(late[:count].tolist())]
        against = [
            c for c in conflicts if c.pair.second == disputant and c.standing[DRIVER][DRIVER]
        ]
        # If no order against the disputant can change, the other pairs are beside the point.
        stuck = tables.vehicles[disputant].dispute.stuck
        for conflict in conflicts if rescue or stuck or any(map(self._open, against)) else against:
            self._add_pair(conflict)

    def _open(self, conflict: _Conflict) -> bool:
        return conflict.pair.reversible and (self.rescue or conflict.opposite[DRIVER][BACKUP] == 0)

    def _add_pair(self, conflict: _Conflict) -> None:
        pair = conflict.pair
        if self._open(conflict):
            self.order_choice[pair.row] = choice = self.problem.add_choice(0.0, _SWAP_COST)
            self._add_order(pair.first, pair.second, pair.lag, conflict.standing, (choice, 0))
            self._add_order(
                pair.second, pair.first, pair.opposite_lag, conflict.opposite, (choice, 1)
            )
        else:
            self._add_order(pair.first, pair.second, pair.lag, conflict.standing)

    def _add_order(
        self, first: int, second: int, lag_m: float, late: _Lateness, *when: Option
    ) -> None:
        # Safety comes before freedom from gridlock, so a rescue is not bound by the starts.
        if not self.rescue and lag_m > -INF:
            self.problem.require(self._start(first), self._start(second), lag_m / 10, *when)
        if not any(map(any, late)):
            return
        same, reversed_ = all(line == late[0] for line in late), any(side for _, side in when)
        for lead_input, lead_when in [(DRIVER, ())] if same else self._options(first):
            for own_input, own_when in self._options(second):
                seconds = late[lead_input][own_input]
                # Outside a rescue the stored backups stand, however they are rounded.
                if seconds and (self.rescue or own_input == DRIVER or reversed_):
                    entries = self._entry(first), self._entry(second)
                    self.problem.require(*entries, seconds, *when, *lead_when, *own_when)

    def _options(self, slot: int) -> Iterator[tuple[int, tuple[Option, ...]]]:
        if slot not in self.input_choice:
            price = self.prices[slot]
            costs = 0.0, price.hold, _PUSH_COST, _EMERGENCY_COST
            inputs = self.inputs if price.any_input else 2
            self.input_choice[slot] = self.problem.add_choice(*costs[:inputs])
        choice = self.input_choice[slot]
        for option in range(len(self.problem.choices[choice])):
            yield option, ((choice, option),)

    def _start(self, slot: int) -> int:
        if slot not in self.starts:
            self.starts[slot] = self.problem.add_event(0.0)
        return self.starts[slot]

    def _entry(self, slot: int) -> int:
        if slot not in self.entries:
            self.entries[slot] = self.problem.add_event(0.0, deadline=0.0)
        return self.entries[slot]


def resolve(tables: Tables, disputant: int, budget: float) -> Status:
    """Find the orders and inputs that hold drivers back least, or are least late if none is safe.

    Without an answer, the stored orders and backups stay as they are.
    """
    rescue = tables.vehicles[disputant].bounds.unsafe
    dispute = _Dispute(tables, disputant, rescue)
    goal = Goal.LATENESS if rescue else Goal.COST
    result = cpsat.solve(dispute.problem, goal, budget=budget, tick=_TICK)
    if result.status is Status.SOLVED:
        picked = result.options
        swaps = [row for row, choice in dispute.order_choice.items() if picked[choice]]
        throttled = [slot for slot, c in dispute.input_choice.items() if picked[c] == THROTTLE]
        rows, slots = np.array(swaps, np.int64), np.array(throttled, np.int64)
        propose(tables.world, rows, slots, rescue, np.empty((len(slots), 2)))
    return result.status
