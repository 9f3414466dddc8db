"""The tables that the compiled step works on."""

from collections.abc import Sequence
from typing import Final, NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.records import NONE, Ledger, Order, Outcome, Road, Rules, Vehicle
from sumo_intersafe.geometry.paths import MAX_LANES_AHEAD
from sumo_intersafe.rows import Table, new_table

ROADS_EACH: Final = MAX_LANES_AHEAD + 8
MAX_SWAPS: Final = 256


class World(NamedTuple):
    rules: Table[Rules]
    ledger: Table[Ledger]
    vehicles: Table[Vehicle]
    roads: Table[Road]
    """`ROADS_EACH` rows for each vehicle: its lane, then those ahead."""
    orders: Table[Order]
    pool: Array
    """All hold lines. It starts with the one of lane order."""
    speed_limits: Array
    """By lane number."""
    last_on_lane: Array
    """For each lane, the head of a list of vehicles. All NONE between two kernels."""
    queue: Array
    moved: Array
    """Scratch lists of slots, for the search that keeps the schedule."""
    swaps: Array
    """The orders that the present trial has put in place."""


class Answers(NamedTuple):
    """Where kernels leave their results for Python."""

    slots: Array
    outcomes: Table[Outcome]


def new_world(speed_limits: Sequence[float]) -> World:
    slots = np.zeros(0, np.int32)
    return World(
        new_table(Rules, 1), new_table(Ledger, 1), new_table(Vehicle, 0), new_table(Road, 0),
        new_table(Order, 0), np.zeros(2, np.float32), np.array(speed_limits, float),
        np.full(len(speed_limits), NONE, np.int32), slots, slots, np.zeros(MAX_SWAPS, np.int32),
    )  # fmt: skip


def with_slots(world: World, count: int) -> tuple[World, Answers]:
    larger = world._replace(
        vehicles=new_table(Vehicle, count, world.vehicles),
        roads=new_table(Road, count * ROADS_EACH, world.roads),
        queue=np.zeros(count, np.int32),
        moved=np.zeros(count, np.int32),
    )
    return larger, Answers(np.zeros(count, np.int32), new_table(Outcome, count))
