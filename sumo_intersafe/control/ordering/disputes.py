"""State a dispute between vehicles as a scheduling problem, and act on the solver's schedule.

Each vehicle is a job with a choice of input. Its `entry` event stands for the part of its way to
which it is committed: release time and deadline are both now, as for a vehicle inside the junction
in Definition 2. Its `start` event, with no deadline, stands for the rest. Each pair is a
disjunctive arc, and lane order is a conjunctive one.
"""

from collections.abc import Iterator
from typing import Final

import numpy as np

from sumo_intersafe.compiled import Array, Record, entry, kernel
from sumo_intersafe.control.certificate.backups import set_backup, throttle_plan
from sumo_intersafe.control.certificate.motion import (
    Plan,
    hardest_plan,
    lateness,
    misses_by,
    plan_at,
)
from sumo_intersafe.control.certificate.motion import furthest_plan as furthest
from sumo_intersafe.control.certificate.schedule import fit, lag, swap, swap_back
from sumo_intersafe.control.ordering.repairs import starved
from sumo_intersafe.control.world import INF, NONE, SLACK_M, World
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Option, Problem, Status

DRIVER: Final = 0
BACKUP: Final = 1
THROTTLE: Final = 2
EMERGENCY: Final = 3
_INPUTS: Final = 4

_MAX_PAIRS: Final = 256
_TICK: Final = 1e-3
_SWAP_COST: Final = 0.05
_STARVED_COST: Final = 100.0
_PUSH_COST: Final = 30.0
_EMERGENCY_COST: Final = 200.0
_REACH_M: Final = 40.0


@kernel
def _plan(world: World, index: int, choice: int, leads: bool, disputant: int) -> Plan:
    """Return the least (for one who `leads`) or the most that a car covers with an input."""
    car = world.cars[index]
    if choice == THROTTLE:
        return throttle_plan(world, index, car.s_high + _REACH_M, False)
    if choice == EMERGENCY:
        return hardest_plan(world.clock[0], car)
    if leads:
        return plan_at(car, car.keep if car.goal > -INF else car.least)
    wanted = car.free if index == disputant else max(car.high, car.keep)
    return furthest(car, wanted if choice == DRIVER else car.keep)


@kernel
def _mark_parties(world: World, disputant: int, everyone: bool) -> None:
    """Mark the cars whose orders may change: the disputant, and those in its way who could wait."""
    car = world.cars[disputant]
    car.touched = True
    for row in range(world.clock[0].conflict_count):
        arc = world.arcs[row]
        if arc.second != disputant:
            continue
        other = world.cars[arc.first]
        in_the_way = arc.live and misses_by(world, arc, other.low, car.free) > 0
        if (arc.live or world.arcs[row ^ 1].live) and (everyone or in_the_way):
            other.touched = True


@entry
def gather(world: World, disputant: int, inputs: int, pairs: Array, late: Array) -> int:
    """List the pairs that the dispute touches, with each order's lag and its lateness by input.

    A line of `pairs` is: arc, first, second, lag, opposite lag, and whether the order may change.
    """
    cars = world.cars
    _mark_parties(world, disputant, inputs > 2 or cars[disputant].stuck)
    for row in range(world.clock[0].arc_count):
        arc = world.arcs[row]
        if arc.live and (cars[arc.first].touched or cars[arc.second].touched):
            cars[arc.first].queued, cars[arc.second].queued = True, True
    count = 0
    for row in range(world.clock[0].arc_count):
        arc = world.arcs[row]
        first, second = cars[arc.first], cars[arc.second]
        if not (arc.live and first.queued and second.queued) or count == len(pairs):
            continue
        involved = first.touched or second.touched
        line = pairs[count]
        line[0], line[1], line[2], line[3] = row, arc.first, arc.second, lag(world, arc)
        line[4], line[5] = 0.0, involved and arc.area != NONE
        if arc.loose and not line[5]:
            line[3] = -INF
        late[count] = 0.0
        for side in range(2 if line[5] else 1 if involved else 0):
            order = world.arcs[row ^ side]
            line[3 + side] = lag(world, order) if line[5] else line[3]
            slack = SLACK_M / max(cars[order.second].v_high, 0.1)
            for lead_input in range(inputs):
                lead = _plan(world, order.first, lead_input, True, disputant)
                for own_input in range(inputs):
                    plan = _plan(world, order.second, own_input, False, disputant)
                    seconds = lateness(world, order, lead, plan)
                    strict = own_input == DRIVER or (side == 1 and inputs == 2)
                    late[count, side, lead_input, own_input] = (
                        seconds if strict or seconds > slack else 0.0
                    )
        count += 1
    return count


@entry
def input_costs(world: World, costs: Array) -> None:
    """Price each input for the cars of the dispute, and clear their marks.

    Holding a moving car costs the time that it loses; holding one that stands costs little.
    The last column says whether a car's input may change at all.
    """
    for index in range(world.clock[0].car_count):
        car: Record = world.cars[index]
        if car.queued:
            hold = 1.0 + (0.0 if car.bound else car.v_low) + car.waited / 4
            costs[index, DRIVER] = 0.0
            costs[index, BACKUP] = hold + (_STARVED_COST if starved(world, car) else 0.0)
            costs[index, THROTTLE], costs[index, EMERGENCY] = _PUSH_COST, _EMERGENCY_COST
            costs[index, _INPUTS] = car.touched and car.equipped
        car.touched, car.queued = False, False


@entry
def adopt(world: World, swaps: Array, throttled: Array, must_fit: bool) -> None:
    for index in range(len(throttled)):
        car = world.cars[throttled[index]]
        _, goal, cruise, _ = _plan(world, throttled[index], THROTTLE, True, NONE)
        set_backup(world.clock[0], car, goal, cruise)
    for index in range(len(swaps)):
        swap(world, swaps[index])
    for index in range(len(swaps)):
        if fit(world, swaps[index] ^ 1) != NONE and must_fit and len(swaps) <= len(world.cars):
            # The cycle runs through cars outside the dispute.
            for other in range(len(swaps)):
                world.work[2, other] = swaps[other] ^ 1
            swap_back(world, len(swaps))
            return


class _Dispute:
    def __init__(self, world: World, disputant: int, rescue: bool) -> None:
        self.rescue = rescue
        self.inputs = _INPUTS if rescue else 2
        pairs, late = np.empty((_MAX_PAIRS, 6)), np.empty((_MAX_PAIRS, 2, self.inputs, self.inputs))
        count = gather(world, disputant, self.inputs, pairs, late)
        self.costs = np.empty((len(world.cars), _INPUTS + 1))
        input_costs(world, self.costs)
        self.problem = Problem()
        self.starts: dict[int, int] = {}
        self.entries: dict[int, int] = {}
        self.input_choice: dict[int, int] = {}
        self.order_choice: dict[int, int] = {}
        lines = list(zip(pairs[:count].tolist(), late[:count].tolist(), strict=True))
        # If no order against the disputant can change, the other pairs are beside the point.
        against = [(pair, table) for pair, table in lines if pair[2] == disputant]
        open_ = any(self._can_swap(*line) and line[1][0][DRIVER][DRIVER] for line in against)
        if not (rescue or open_ or world.cars["stuck"][disputant]):
            lines = [line for line in against if line[1][0][DRIVER][DRIVER]]
        for pair, table in lines:
            self._add_pair(pair, table)

    def _can_swap(self, pair: list[float], late: list[list[list[float]]]) -> bool:
        return bool(pair[5]) and (self.rescue or late[1][DRIVER][BACKUP] == 0)

    def _add_pair(self, pair: list[float], late: list[list[list[float]]]) -> None:
        row, first, second = map(int, pair[:3])
        if self._can_swap(pair, late):
            self.order_choice[row] = choice = self.problem.add_choice(0.0, _SWAP_COST)
            self._add_order(first, second, pair[3], late[0], (choice, 0))
            self._add_order(second, first, pair[4], late[1], (choice, 1))
        else:
            self._add_order(first, second, pair[3], late[0])

    def _add_order(
        self, first: int, second: int, lag_m: float, late: list[list[float]], *when: Option
    ) -> None:
        # Safety comes before freedom from gridlock, so a rescue is not bound by the starts.
        if not self.rescue and lag_m > -INF:
            self.problem.require(self._start(first), self._start(second), lag_m / 10, *when)
        if not any(map(any, late)):
            return
        same = all(line == late[0] for line in late)
        for lead_input, lead_when in [(DRIVER, ())] if same else self._options(first):
            for own_input, own_when in self._options(second):
                seconds = late[lead_input][own_input]
                # Outside a rescue the stored backups stand, however they are rounded.
                if seconds and (self.rescue or own_input == DRIVER or (when and when[0][1])):
                    entries = self._entry(first), self._entry(second)
                    self.problem.require(*entries, seconds, *when, *lead_when, *own_when)

    def _options(self, car: int) -> Iterator[tuple[int, tuple[Option, ...]]]:
        if car not in self.input_choice:
            inputs = self.inputs if self.costs[car, _INPUTS] else 2
            self.input_choice[car] = self.problem.add_choice(*self.costs[car, :inputs].tolist())
        choice = self.input_choice[car]
        for option in range(len(self.problem.choices[choice])):
            yield option, ((choice, option),)

    def _start(self, car: int) -> int:
        if car not in self.starts:
            self.starts[car] = self.problem.add_event(0.0)
        return self.starts[car]

    def _entry(self, car: int) -> int:
        if car not in self.entries:
            self.entries[car] = self.problem.add_event(0.0, deadline=0.0)
        return self.entries[car]


def resolve(world: World, disputant: int, budget: float) -> Status:
    """Find the orders and inputs that hold drivers back least, or are least late if none is safe.

    Without an answer, the stored orders and backups stay as they are.
    """
    rescue = bool(world.cars["unsafe"][disputant])
    dispute = _Dispute(world, disputant, rescue)
    goal = Goal.LATENESS if rescue else Goal.COST
    result = cpsat.solve(dispute.problem, goal, budget=budget, tick=_TICK)
    if result.status is Status.SOLVED:
        picked = result.options
        swaps = [row for row, choice in dispute.order_choice.items() if picked[choice]]
        throttled = [car for car, ch in dispute.input_choice.items() if picked[ch] == THROTTLE]
        adopt(world, np.array(swaps, np.int64), np.array(throttled, np.int64), not rescue)
    return result.status
