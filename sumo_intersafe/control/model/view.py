"""What advice sees: a copy of the world, which shares no memory with the shield's.

Advice tries its ideas on the copy. Whatever it writes there is lost at the next step.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.messages import Course, Habits
from sumo_intersafe.control.model.model import Model
from sumo_intersafe.control.model.records import Order
from sumo_intersafe.control.model.world import (
    REACH_CELLS,
    ROADS_EACH,
    Rows,
    World,
    new_world,
    with_slots,
)
from sumo_intersafe.geometry.network import Movement
from sumo_intersafe.geometry.passages import Passage
from sumo_intersafe.rows import new_table


@kernel
def copy_world(world: World, copy: World) -> None:
    """Copy the rows that are in use. The tables of lane changes are left out."""
    copy.rules[0] = world.rules[0]
    copy.ledger[0] = world.ledger[0]
    copy.ledger[0].changes, copy.ledger[0].kept_changes = 0, 0
    for row in range(world.ledger[0].rows):
        copy.orders[row] = world.orders[row]
    for slot in range(world.rules[0].slots):
        copy.vehicles[slot] = world.vehicles[slot]
        state, route = world.vehicles[slot].state, world.vehicles[slot].route
        for step in range(world.trails.shape[1]):
            copy.trails[slot, step] = world.trails[slot, step]
        if not state.active:
            continue
        for row in range(slot * ROADS_EACH, slot * ROADS_EACH + route.lane_count):
            copy.roads[row] = world.roads[row]
            copy.speed_limits[world.roads[row].lane] = world.speed_limits[world.roads[row].lane]
        copy.green[route.signal_link] = world.green[route.signal_link]
        for layer in range(world.reach.shape[1] if state.near_pedestrians else 0):
            for cell in range(REACH_CELLS):
                copy.reach[slot, layer, cell] = world.reach[slot, layer, cell]


class View(Rows):
    """The copy, and the parts of the model that cannot be changed."""

    def __init__(self, model: Model) -> None:
        self._model, self._tracked = model, model.traffic.tracked
        self._original, self._pool_used = model.tables.world, 0
        self.clearance = model.traffic.conflicts.clearance
        blank = new_world(self._original.speed_limits.tolist(), model.tables.rules.delay)
        super().__init__(self._to_size(blank))

    def _to_size(self, copy: World) -> World:
        """Return the copy with tables as large as the original's."""
        original = self._original
        if len(copy.vehicles) != len(original.vehicles):
            copy = with_slots(copy, len(original.vehicles))[0]
        if len(copy.orders) != len(original.orders):
            copy = replace(copy, orders=new_table(Order, len(original.orders)))
        if len(copy.pool) != len(original.pool):
            copy = replace(copy, pool=np.zeros(len(original.pool), original.pool.dtype))
        return copy

    def make_room(self) -> World:
        """Get the copy ready for `copy_world`, and return it. Hold lines are copied only once."""
        original, used = self._model.tables.world, self._model.traffic.conflicts.pool_used
        if original is not self._original:
            if original.pool is not self._original.pool:
                self._pool_used = 0
            self._original = original
            if (copy := self._to_size(self.world)) is not self.world:
                self._open(copy)
        if used > self._pool_used:
            new = slice(self._pool_used, min(used, len(original.pool)))
            self.world.pool[new], self._pool_used = original.pool[new], new.stop
        return self.world

    @property
    def road_changes(self) -> int:
        return self._model.road_changes

    def __contains__(self, slot: int) -> bool:
        return slot in self._tracked

    def __iter__(self) -> Iterator[int]:
        """Yield the slots of the vehicles in view."""
        return iter(self._tracked)

    def courses(self) -> list[Course]:
        """Return those of all vehicles in view."""
        return [tracked.course for tracked in self._tracked.values()]

    def course(self, slot: int) -> Course:
        return self._tracked[slot].course

    def habits(self, slot: int) -> Habits:
        return self._tracked[slot].habits

    def visits(self, slot: int) -> list[tuple[float, Passage]]:
        """Return the passages for which a vehicle has orders, each with its stop line."""
        return [(line, known.passage) for _, line, known in self._tracked[slot].visits]

    def next_passage(self, slot: int) -> tuple[float, Passage] | None:
        """Return the first passage that a vehicle has not cleared, with its stop line."""
        tracked, front = self._tracked[slot], self.vehicles[slot].state.front_high
        for distance, known in tracked.itinerary.passages:
            if front < (line := tracked.course.lane_start + distance) + known.cleared:
                return line, known.passage
        return None

    def passage(self, number: int) -> Passage:
        return self._model.traffic.conflicts.by_number[number].passage

    def is_green(self, move: Movement) -> bool:
        return bool(move.via and self._model.tables.world.green[move.via[0].number])
