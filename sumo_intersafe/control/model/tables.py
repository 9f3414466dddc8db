"""The world's tables as Python sees them, and the writing of vehicles and pairs into them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sumo_intersafe.compiled import Array, entry, grown, load
from sumo_intersafe.control.model.conflicts import Conflicts, Visit
from sumo_intersafe.control.model.itinerary import Itinerary
from sumo_intersafe.control.model.leaders import MAX_LEADERS
from sumo_intersafe.control.model.messages import Course, Habits
from sumo_intersafe.control.model.pairs import bucket, close_pairs, open_pairs
from sumo_intersafe.control.model.records import (
    INF,
    NONE,
    Order,
    Outcome,
    Prospect,
    Road,
    Vehicle,
)
from sumo_intersafe.control.model.world import (
    PROSPECTS_EACH,
    ROADS_EACH,
    Rows,
    new_world,
    with_slots,
)
from sumo_intersafe.rows import Table, blank, for_python, new_table

_RESERVE = 0.9
"""How much of the room between `decel` and `emergencyDecel` a backup may count on."""
_FAR_M = 1e8
"""Where a vehicle that has gone is taken to be, while its margins run out."""


@entry
def _copy_roads(roads: Table[Road], slot: int, own: Table[Road]) -> None:
    for index in range(len(own)):
        roads[slot * ROADS_EACH + index] = own[index]


@entry
def _copy_prospects(prospects: Table[Prospect], slot: int, own: Table[Prospect]) -> None:
    for index in range(len(own)):
        prospects[slot * PROSPECTS_EACH + index] = own[index]


@entry
def _enter_patterns(keys: Array, rows: Array, entries: Array) -> None:
    for index in range(len(entries)):
        one, other = entries[index, 0], entries[index, 1]
        at = bucket(keys, one, other)
        keys[at], rows[at] = (one + 1) * 2**31 + other, entries[index, 2]


@entry
def _describe_pairs(
    orders: Table[Order], row: int, patterns: Table[Order], partners: Array, slot: int, line: float
) -> None:
    """`partners` holds, for each, the pattern in which it goes first, its slot and its line."""
    for at in range(0, len(partners), 3):
        pattern, partner, partners_line = int(partners[at]), int(partners[at + 1]), partners[at + 2]
        for side in range(2):
            orders[row] = patterns[pattern ^ side]
            order = orders[row]
            order.first, order.second = (slot, partner) if side else (partner, slot)
            offset, order.shift = (line, partners_line) if side else (partners_line, line)
            order.start, order.end = offset + order.start, offset + order.end
            order.waits_at += offset
            row += 1


class Tables(Rows):
    def __init__(self, speed_limits: Sequence[float], delay: int, horizon: int) -> None:
        super().__init__(world := new_world(speed_limits, delay, horizon))
        self.rules.delay, self.rules.horizon = delay, horizon
        self._grow(64)
        self._copy_roads = load(_copy_roads, world.roads, 0, world.roads)
        self._copy_prospects = load(_copy_prospects, world.prospects, 0, world.prospects)
        load(_enter_patterns, world.pattern_keys, world.pattern_rows, np.zeros((2, 2), np.int64))
        self._entries: list[tuple[int, int, int]] = []
        self._describe = load(_describe_pairs, world.orders, 0, world.orders, np.zeros(0), 0, 0.0)
        self._open_pairs = load(open_pairs, world.ledger, world.orders, 0)
        self._close_pairs = load(close_pairs, world.ledger, world.orders, 0, 0, 0.0, 0.0)

    def _grow(self, count: int) -> None:
        world, self.answers = with_slots(self.world, count)
        self._open(world)
        self._rows = for_python(Vehicle, world.vehicles)
        self.outcomes = for_python(Outcome, self.answers.outcomes)

    def _make_room(self, pair_rows: int) -> None:
        rows = pair_rows + MAX_LEADERS * self.rules.slots + 2
        if rows > len(self.world.orders):
            self.world = replace(self.world, orders=new_table(Order, 2 * rows, self.world.orders))
            self.orders = for_python(Order, self.world.orders)

    def add(self, slot: int) -> None:
        if slot + 2 > len(self.vehicles):  # the last row is for the stand-in of a lane change
            self._grow(2 * slot + 4)
        if slot >= self.rules.slots:
            self.rules.slots = slot + 1
            self._make_room(self.ledger.pair_rows)
        self._rows[slot] = blank(Vehicle)
        vehicle = self.vehicles[slot]
        vehicle.state.fresh, vehicle.reservation.time, vehicle.reservation.pace = True, INF, INF
        vehicle.waiting.refused_for = NONE
        if self.rules.horizon:
            self.world.permits[slot], vehicle.authority.bound = -INF, INF
        vehicle.request.stop_at, vehicle.request.speed = INF, INF

    def remove(self, slot: int) -> None:
        state = self.vehicles[slot].state
        state.active, state.front_low, state.front_high = False, _FAR_M, _FAR_M

    def stand_in_for(self, slot: int) -> int:
        """Copy a vehicle into the spare row, and return that row's number."""
        stand_in = len(self.vehicles) - 1
        self._rows[stand_in] = self.vehicles[slot]
        self.world.trails[stand_in] = self.world.trails[slot]
        return stand_in

    def set_spec(self, course: Course) -> None:
        spec, body, limits = self.vehicles[course.slot].spec, course.body, course.limits
        spec.accel, spec.sure_accel, spec.decel = limits.accel, limits.sure_accel, limits.decel
        spec.emergency_decel, spec.max_speed = limits.emergency_decel, limits.max_speed
        spec.reserve_decel = limits.decel + _RESERVE * (limits.emergency_decel - limits.decel)
        spec.speed_factor, spec.min_gap = limits.speed_factor, limits.min_gap
        spec.length, spec.dawdle, spec.oncoming = body.length, limits.dawdle, body.oncoming
        spec.right, spec.left = body.offset - body.width / 2, body.offset + body.width / 2

    def set_route(self, course: Course, itinerary: Itinerary) -> None:
        route = self.vehicles[course.slot].route
        self._copy_roads(self.world.roads, course.slot, itinerary.roads)
        route.lane_count, route.last_lane = len(itinerary.roads), course.path.lanes[-1].number
        route.came_from, route.kerb_lane = itinerary.came_from, itinerary.kerb_lane
        route.lane_start, route.dead_end = course.lane_start, course.lane_start + itinerary.end
        route.unsupervised = course.lane_start + itinerary.unsupervised
        route.signal_link = itinerary.signal_link
        route.best_lane_offset, route.prospects = course.path.best_lane_offset, 0
        route.next_admission = -INF  # have its visits looked at

    def set_habits(self, slot: int, habits: Habits) -> None:
        driver = self.vehicles[slot].driver
        self.vehicles[slot].spec.equipped = habits.equipped
        driver.follows, driver.polite, driver.wish = habits.follows, habits.yields, habits.wish
        driver.keeps_limit, driver.steered = habits.keeps_limit, habits.steered
        driver.lawful, driver.blue_light = habits.lawful, habits.blue_light
        driver.bounded_accel, driver.bounded_decel = habits.bounded_accel, habits.bounded_decel

    def set_prospects(self, slot: int, prospects: Table[Prospect]) -> None:
        self._copy_prospects(self.world.prospects, slot, prospects)
        self.vehicles[slot].route.prospects = len(prospects)

    def _follow(self, conflicts: Conflicts) -> None:
        if conflicts.pool is not self.world.pool or conflicts.patterns is not self.world.patterns:
            self.world = replace(self.world, pool=conflicts.pool, patterns=conflicts.patterns)

    def make_room_for_junctions(self, count: int) -> None:
        if count > len(self.world.first_near):
            self.world = replace(self.world, first_near=grown(self.world.first_near, count))

    def forget_patterns(self, conflicts: Conflicts) -> None:
        self._follow(conflicts)
        self._entries, self.world.pattern_keys[:] = [], 0

    def enter_patterns(self, entries: list[tuple[int, int, int]], conflicts: Conflicts) -> None:
        """Let kernels look up patterns. An entry is two passages' numbers and a pattern's row."""
        self._follow(conflicts)
        self._entries += entries
        if 2 * len(self._entries) > len(self.world.pattern_keys):
            size, entries = 8 * len(self._entries) + 1, self._entries
            keys, rows = np.zeros(size, np.int64), np.zeros(size, np.int32)
            self.world = replace(self.world, pattern_keys=keys, pattern_rows=rows)
        _enter_patterns(
            self.world.pattern_keys, self.world.pattern_rows, np.array(entries, np.int64)
        )

    def describe_pairs(
        self, row: int, visit: Visit, partners: Sequence[float], conflicts: Conflicts
    ) -> int:
        """Write, from `row` on, both orders of a visit's pair with each partner. Return the end."""
        self._follow(conflicts)
        end = row + len(partners) // 3 * 2
        if partners:
            self._make_room(end)
            numbers = np.array(partners, float)
            self._describe(self.world.orders, row, conflicts.patterns, numbers, *visit[:2])
        return end

    def open_pairs(self, end: int) -> None:
        self._open_pairs(self.world.ledger, self.world.orders, end)

    def close_pairs(self, visit: Visit) -> None:
        world, front = self.world, self.vehicles[visit.slot].state.front_low
        self._close_pairs(
            world.ledger, world.orders, visit.slot, visit.known.number, visit.line, front
        )
