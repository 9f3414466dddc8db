"""The arrays that the compiled step works on.

Every vehicle has a backup: brake, or drive on at full throttle to a stop at `goal`. Every
conflicting pair has an order. Together they are the certificate: if all vehicles follow their
backups, no second vehicle passes its hold line.
"""

from typing import Final, NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array, grown
from sumo_intersafe.geometry.paths import MAX_LANES_AHEAD

INF: Final = np.inf
NONE: Final = -1

CAP: Final = 1
PUSH: Final = 2
BRAKE_HARD: Final = 3
ADVISE: Final = 4
STEADY: Final = 5
"""No cap, but no emergency braking either: someone counts on this car braking no harder."""

SLACK_M: Final = 0.05
"""An intrusion below this is the tables' rounding, which the clearance covers."""
STANDING_MPS: Final = 0.3
LAST_RESORT_S: Final = 20.0
"""A cornered car that has stood this long is moved over on our check alone.

SUMO measures gaps along lanes, and can take a car that we hold on a side road to be in the way.
"""


def _record(floats: str, ints: str, flags: str) -> np.dtype[np.void]:
    kinds = ((floats, "f8"), (ints, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


CLOCK: Final = _record(
    "now step patience position_noise speed_noise",
    "car_count conflict_count arc_count",  # the last two count rows of `arcs`
    "ballistic sublanes",
)

CAR: Final = _record(
    # Constants.
    "length accel decel emergency_decel max_speed speed_factor min_gap right left wish "
    # The state lies within these bounds, on the vehicle's own path coordinate.
    "lane_start s_low s_high v_low v_high last_speed "
    # Next speeds: the driver's least and most, the backup's, and the bounds under supervision.
    "least free keep low high advice "
    # The backup; how far an unequipped vehicle is taken to drive on; how far ahead it lays claim.
    "goal cruise coast claim "
    # Path coordinates: the next junction to be admitted to, the end of the oldest visit, the limit
    # of any push, how far leaders matter, and where lane changes need leave.
    "gate leave barrier horizon lock_from lock_to way_in way_out "
    # Where it must stop for a person or a lane swap, and where its `last_lane` ends.
    "wall dead_end "
    # Its start in the schedule that proves freedom from gridlock, and its planned crossing time.
    "start saved_start turn turn_line turn_speed "
    # Timers.
    "waited stood last_bound next_dispute urged_until doubted_until",
    "lane_count came_from last_lane kerb_lane swerve "
    "next_on_lane first_out first_in parent blocker pushed_for steady_for action",
    "active fresh admitted equipped follows polite yields bounded_accel bounded_decel "
    "bound unsafe outside in_company near_people wary walled stuck queued touched",
)

ROAD: Final = _record("start speed", "lane", "")

ARC: Final = np.dtype(
    [
        # An arc says that `first` goes before `second`. Rows 2k and 2k + 1 are the two orders of
        # one pair, and the `live` one stands.
        ("first", "i4"),
        ("second", "i4"),
        ("area", "i4"),  # NONE for plain following, which has no other order
        ("table", "i4"),  # where the hold line starts in the pool; its lags come after it
        ("rows", "i4"),
        ("way", "i4"),  # the number of the second's
        ("start", "f8"),  # of the hold line, on the first's coordinate
        ("shift", "f8"),  # from the hold line's limits to the second's coordinate
        ("end", "f8"),  # where the first is out of the second's way
        ("waits_at", "f8"),  # up to where right of way has the first wait for the second
        ("follows", "?"),
        ("trails", "?"),  # both come from the same lane
        ("prospective", "?"),  # one of the two has yet to change to the lane in question
        ("fresh", "?"),  # no order has been chosen yet
        ("live", "?"),
        ("loose", "?"),  # safe, but not part of the schedule
        ("retry", "f8"),
        ("next_out", "i4"),
        ("next_in", "i4"),
    ],
    align=True,
)


class World(NamedTuple):
    clock: Array
    cars: Array
    roads: Array
    """For each car, its lane and those ahead."""
    arcs: Array
    pool: Array
    """All hold lines. It starts with the one of plain following."""
    last_on_lane: Array
    work: Array
    """Scratch space: a queue of cars, a list of changed cars and a list of swapped arcs.

    After `conclude`, the first row lists the cars that may not change lane. After `sense` and
    `verify`, the second lists those that Python must attend to.
    """
    report: Array
    """Rows that the kernels fill for Python to read."""


def new_world(lane_count: int) -> World:
    return World(
        np.zeros(1, CLOCK), np.zeros(0, CAR), np.zeros((0, MAX_LANES_AHEAD + 8), ROAD),
        np.zeros(0, ARC), np.zeros(2, np.float32), np.full(lane_count, NONE, np.int32),
        np.zeros((3, 0), np.int32), np.zeros((0, 8)),
    )  # fmt: skip


def with_cars(world: World, count: int) -> World:
    cars = grown(world.cars, count)
    return world._replace(
        cars=cars,
        roads=grown(world.roads, count),
        report=grown(world.report, count),
        work=np.zeros((3, len(cars)), np.int32),
    )
