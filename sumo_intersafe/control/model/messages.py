"""What the supervisor is told each step, and what it answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.records import Walk
from sumo_intersafe.geometry.network import Junction, Lane, Movement
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.geometry.paths import Path
from sumo_intersafe.geometry.slants import UPRIGHT, Slant
from sumo_intersafe.rows import Table


class Limits(NamedTuple):
    """What a vehicle can do, in metres and seconds."""

    accel: float
    decel: float
    emergency_decel: float
    max_speed: float
    speed_factor: float
    min_gap: float
    sure_accel: float
    """What it can do at any speed. That is less than `accel` if it has a profile."""
    dawdle: float = 0.0
    """By how much its driver may fall short of the acceleration that it could have."""


class Habits(NamedTuple):
    """What a driver does when left alone."""

    equipped: bool = True
    follows: bool = True
    """Keeps a safe distance to the leader on its own lanes."""
    yields: bool = True
    stops_at_red: bool = True
    bounded_accel: bool = True
    bounded_decel: bool = True
    keeps_limit: bool = False
    lawful: bool = False
    """Neither its speed mode, its type nor a command lets it ignore a light or a foe."""
    steered: bool = False
    """The user has asked for a move sideways."""
    leaps: bool = False
    """It has a blue light, so SUMO moves it into the junction even from a lane without a link."""
    wish: float = -1.0
    """The speed that the user's own controller asks for; negative if there is none."""


class Course(NamedTuple):
    """Where a vehicle is going. Sent when it comes into view and when its lanes change."""

    slot: int
    """The vehicle's number while it is in view."""
    path: Path
    body: Body
    limits: Limits
    lane_start: float
    """Where its lane starts on a coordinate that runs on from lane to lane."""
    stop: float
    """The coordinate of its next scheduled stop, or infinity."""
    slant: Slant = UPRIGHT


class LaneWish(NamedTuple):
    """A move sideways by a vehicle that needs leave for it."""

    course: Course
    """Where it would be afterwards."""
    gap: bool
    """Whether the driver sees room for it."""
    forced: float
    """How far from the kerb to send one that SUMO will not move, and that cannot drive on; or 0."""
    instead: Course | None = None
    """Where it would be if it used its leave for the other side, where that must be checked too."""


class WaitingPlace(NamedTuple):
    """A line ahead of a driver at which it may have to wait."""

    movement: Movement
    inside: bool
    """It is the one inside the junction, not the stop line."""
    nearest: float
    furthest: float
    """The bounds on its distance. They differ under noise."""
    has_foe: bool
    """Someone who has right of way there is about to pass."""
    has_stopped: bool
    """The driver has stood within sight of the line, which SUMO takes as its stop at a sign."""


class Lookout:
    """What the controller may ask of the simulation within a step. This one knows nothing."""

    def is_green(self, movement: Movement) -> bool:
        return False

    def has_priority(self, movement: Movement) -> bool:
        return False

    def departures(self, within: float) -> set[str]:
        """Return the edges on which a vehicle may be inserted within so many seconds."""
        return set()

    def waiting_speed(self, slot: int, place: WaitingPlace) -> float:
        """Return the highest next speed of a driver who is sure to wait there, or else infinity."""
        return math.inf


@dataclass(slots=True)
class Snapshot:
    time: float
    slots: Array
    positions: Array
    """On the lane, for each of `slots`."""
    speeds: Array
    gone: list[int]
    courses: list[Course]
    habits: list[tuple[int, Habits]]
    new_limits: Sequence[Lane] = ()
    """The lanes whose speed limit has changed."""
    reshaped: bool = False
    """Some lane's length or permissions have changed."""
    lookout: Lookout = field(default_factory=Lookout)
    lane_wishes: list[LaneWish] = field(default_factory=list)
    walks: list[tuple[Junction, Table[Walk]]] = field(default_factory=list)


class Command(NamedTuple):
    slot: int
    speed: float
    action: int
    """One of the actions in `records`."""
    wanted: float
    other: int
    """The slot of the vehicle that forced the command, or -1."""
    area: int
    """The index of the area that they share in `Conflicts.areas`, or -1."""
    reason: int = 0
    """One of the reasons in `records`, if a proposal asked for the command."""
    unsafe: bool = False


@dataclass(slots=True)
class Decision:
    commands: list[Command] = field(default_factory=list)
    locked: list[int] = field(default_factory=list)
    """Vehicles that may not change lane in this step."""
    stranded: list[int] = field(default_factory=list)
    """Vehicles that have stood for long on the wrong lane."""
    sent_over: list[LaneWish] = field(default_factory=list)
    """The moves of cornered vehicles that are safe, though SUMO would not make them."""
    urged: list[int] = field(default_factory=list)
    """Vehicles that should stop yielding, because the others are held for them."""
    surprises: list[tuple[int, int]] = field(default_factory=list)
    """The vehicles that did not do what the last step assumed, each with one of the kinds."""
    verdict: str = "safe"
    solver_calls: int = 0
