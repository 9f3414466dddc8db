"""What the supervisor is told each step, and what it answers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.geometry.paths import Path
from sumo_intersafe.geometry.slants import UPRIGHT, Slant

DEPARTURES_S: Final = 5.0
UNKNOWN_LIGHT: Final = "?"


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
    """What a driver does when left alone, and who it is."""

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
    blue_light: bool = False
    """It has a blue light, so SUMO moves it into the junction even from a lane without a link."""
    wish: float = -1.0
    """The speed that the user's own controller asks for; negative if there is none."""
    name: str = ""
    type: str = ""
    """Both only for a policy to read."""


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
    """A move sideways by a vehicle that needs permission for it."""

    course: Course
    """Where it would be afterwards."""
    gap: bool
    """Whether the driver sees room for it."""
    forced: float
    """How far from the kerb to send one that SUMO will not move, and that cannot drive on; or 0."""
    instead: Course | None = None
    """Where it would be if it changed to the other side, where that must be checked too."""


class Setup(NamedTuple):
    """How the simulation moves its road users."""

    apron: float = 0.0
    """How far outside a junction the longest body so far can be touched from inside, m."""
    ballistic: bool = False
    """Positions advance by the mean speed of a step, not by its last."""
    sublanes: bool = False
    """Vehicles can be anywhere across a lane."""
    glides: bool = False
    """A lane change takes several steps."""
    pedestrians: bool = False
    """The simulation has had a pedestrian."""


class Walks(NamedTuple):
    """The pedestrians at the junctions."""

    rows: Array
    """A row for each strip of ground that one may walk next, with the columns of `Walk`."""
    junctions: tuple[tuple[Junction, int, int], ...]
    """Each junction, with the start and the end of its rows."""


@dataclass(slots=True)
class Snapshot:
    """All that `control` learns in one step. It is plain data, so it can be stored or delayed."""

    time: float
    slots: Array
    positions: Array
    """On the lane, for each of `slots`; NaN if the vehicle's report was lost."""
    speeds: Array
    gone: list[int]
    courses: list[Course]
    habits: list[tuple[int, Habits]]
    new_limits: Sequence[tuple[int, float]] = ()
    """The number of each lane whose speed limit has changed, and the new limit."""
    reshaped: bool = False
    """Some lane's length or permissions have changed."""
    setup: Setup | None = None
    """Sent when it changes."""
    lights: Sequence[tuple[str, tuple[str, ...]]] = ()
    """The traffic lights that have changed: each one's id, its state, then those it may switch to
    in the coming step. A state has one of SUMO's letters for each link, or `UNKNOWN_LIGHT`."""
    departures: Collection[str] | None = None
    """The edges on which a vehicle is due within `DEPARTURES_S`. None stands for no news."""
    closed_links: Collection[tuple[int, str]] = ()
    """The links ahead that a foe has closed to the drivers in the last `Decision.giving_way`.
    Each is the driver's slot and the id of the link's first internal lane."""
    lane_wishes: Sequence[LaneWish] = ()
    walks: Walks | None = None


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


class Permit(NamedTuple):
    """Over an imperfect radio: drive as you like, but stay able to stop by a place.

    It runs out a horizon after the measurement that it rests on. The vehicle then brakes.
    """

    stop_by: float
    not_yielding: bool
    room_beside: bool
    """Nobody ahead was in the way of a lane change that its route needs."""
    command: Command
    """Why it ends there, and whether to brake harder than `decel` for that. Its speed is a
    policy's cap or a crawl, and else infinite."""


@dataclass(slots=True)
class Decision:
    commands: list[Command] = field(default_factory=list)
    locked: list[int] = field(default_factory=list)
    """Vehicles that may not change lane in this step."""
    stranded: list[int] = field(default_factory=list)
    """Vehicles that have stood for long on the wrong lane."""
    sent_over: list[LaneWish] = field(default_factory=list)
    """The moves of cornered vehicles that are safe, though SUMO would not make them."""
    not_yielding: list[int] = field(default_factory=list)
    """Vehicles that should stop yielding, because the others are held for them."""
    giving_way: list[int] = field(default_factory=list)
    """Vehicles at a minor road's stop line, whose links the next snapshot should report on."""
    surprises: list[tuple[int, int]] = field(default_factory=list)
    """The vehicles that did not do what the last step assumed, each with one of the kinds."""
    verdict: str = "safe"
    solver_calls: int = 0
    permits: Sequence[Permit] = ()
    """Over an imperfect radio, these stand in place of all commands."""
