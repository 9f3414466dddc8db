"""The tables that the compiled step works on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from sumo_intersafe.bundles import Bundle
from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.records import (
    NONE,
    Change,
    Ledger,
    OldBackup,
    Order,
    Outcome,
    Prospect,
    Road,
    Rules,
    Vehicle,
)
from sumo_intersafe.geometry.paths import MAX_LANES_AHEAD
from sumo_intersafe.rows import Table, for_python, new_table

ROADS_EACH: Final = MAX_LANES_AHEAD + 8
PROSPECTS_EACH: Final = 24
MAX_CHANGES: Final = 256
MAX_CHANGES_A_STEP: Final = 4096
REACH_CELLS: Final = 1024

# The layers of `World.reach`, by what a body does at a place.
BRAKING: Final = 0
"""It moves there on its way to a stop. Pedestrians whom it crawls past are left out."""
ENDING: Final = 1
"""It ends a step there as it drives on."""
PASSING: Final = 2
"""It drives by within one step. Pedestrians who let it by as that step begins are left out."""


@dataclass(frozen=True, eq=False)
class World(Bundle):
    rules: Table[Rules]
    ledger: Table[Ledger]
    vehicles: Table[Vehicle]
    roads: Table[Road]
    """`ROADS_EACH` rows for each vehicle: its lane, then those ahead."""
    prospects: Table[Prospect]
    """`PROSPECTS_EACH` rows for each vehicle."""
    orders: Table[Order]
    patterns: Table[Order]
    """Both orders of each conflict area, as for two vehicles whose stop lines are at 0."""
    pattern_keys: Array
    pattern_rows: Array
    """A hash table from two passages' numbers to the pattern in which the first goes first."""
    pool: Array
    """All hold lines. It starts with the one of lane order."""
    speed_limits: Array
    """By lane number."""
    green: Array
    """By the number of a link's first internal lane, whether its light is green."""
    last_on_lane: Array
    """For each lane, the head of a list of vehicles. All NONE between two kernels."""
    first_near: Array
    """For each junction, the head of a list of `prospects`."""
    queue: Array
    moved: Array
    """Scratch lists of slots, for the search that keeps the schedule."""
    swaps: Array
    """The orders that the present trial has put in place."""
    old_backups: Table[OldBackup]
    changes: Table[Change]
    """A log of the changes in this step. In advice's copy of the world, it is the proposal."""
    trails: Array
    """For each vehicle, a ring of its `front_low` over the last steps of the margin."""
    permits: Array
    """For each vehicle, a ring of where the permits of the last horizon end."""
    reach: Array
    """For each vehicle, layer and cell ahead of it, how soon someone can touch its body there."""


@dataclass(frozen=True, eq=False)
class Answers(Bundle):
    """Where kernels leave their results for Python."""

    slots: Array
    outcomes: Table[Outcome]
    orders: Array
    """Rows of `World.orders`."""
    unmeasured: Array
    """Rows of two passages whose conflict a kernel needs to know."""


def new_world(speed_limits: Sequence[float], delay: int, horizon: int = 0) -> World:
    slots = np.zeros(0, np.int32)
    return World(
        new_table(Rules, 1), new_table(Ledger, 1), new_table(Vehicle, 0), new_table(Road, 0),
        new_table(Prospect, 0), new_table(Order, 0), new_table(Order, 0), np.zeros(1, np.int64),
        np.zeros(1, np.int32), np.zeros(2, np.float32), np.array(speed_limits, float),
        np.zeros(len(speed_limits), bool),
        np.full(len(speed_limits), NONE, np.int32), slots, slots, slots,
        np.zeros(MAX_CHANGES, np.int32),
        new_table(OldBackup, MAX_CHANGES), new_table(Change, MAX_CHANGES_A_STEP),
        np.zeros((0, delay + 1)), np.zeros((0, horizon)),
        np.zeros((0, 3, REACH_CELLS), np.float32),
    )  # fmt: skip


def with_slots(world: World, count: int) -> tuple[World, Answers]:
    larger = replace(
        world,
        vehicles=new_table(Vehicle, count, world.vehicles),
        roads=new_table(Road, count * ROADS_EACH, world.roads),
        prospects=new_table(Prospect, count * PROSPECTS_EACH, world.prospects),
        queue=np.zeros(count, np.int32),
        moved=np.zeros(count, np.int32),
        trails=np.pad(world.trails, ((0, count - len(world.trails)), (0, 0))),
        permits=np.pad(world.permits, ((0, count - len(world.permits)), (0, 0))),
        reach=np.zeros((count, 3, REACH_CELLS), np.float32),
    )
    orders, unmeasured = np.zeros(count * PROSPECTS_EACH, np.int32), np.zeros((count, 2), np.int32)
    return larger, Answers(np.zeros(count, np.int32), new_table(Outcome, count), orders, unmeasured)


class Rows:
    """A world, with its rows as Python reads and writes them."""

    def __init__(self, world: World) -> None:
        self._open(world)

    def _open(self, world: World) -> None:
        self.world, vehicles = world, for_python(Vehicle, world.vehicles)
        self.rules = for_python(Rules, world.rules)[0]
        self.ledger = for_python(Ledger, world.ledger)[0]
        self.orders = for_python(Order, world.orders)
        self.vehicles = [vehicles[slot] for slot in range(len(vehicles))]
