"""What is known of one vehicle in the simulation, including what the user has asked of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from sumo_intersafe.control.model.messages import Course, Habits, Limits
from sumo_intersafe.geometry.network import Lane
from sumo_intersafe.geometry.passages import Body

SAFE_SPEED, MAX_ACCEL, MAX_DECEL, YIELD, STOP_AT_RED, IGNORE_INSIDE, IGNORE_LIMIT = (
    1 << bit for bit in range(7)
)
"""The bits of SUMO's speed mode."""
DEFAULT_MODES = 31, 1621
"""SUMO's speed mode and lane change mode, until someone sets others."""


class Wish(NamedTuple):
    """A speed command of the user's: a ramp from one speed to another, or a standing speed."""

    start_speed: float
    speed: float
    start: float
    end: float

    def at(self, time: float, step: float) -> float:
        """Return the speed asked for in the step that begins at `time`, or -1."""
        if time > self.end + 1e-6:
            return -1.0
        if self.start_speed == self.speed:
            return self.speed
        done = min(1.0, (time + step - self.start) / max(self.end - self.start, step))
        return self.start_speed + (self.speed - self.start_speed) * done


class LaneRequest(NamedTuple):
    """A lane that the user has asked for."""

    lane: int
    until: float


class Kind(NamedTuple):
    """What all vehicles of one type share."""

    body: Body
    limits: Limits
    vehicle_class: str
    lawful: bool
    """No parameter lets its driver ignore a light or a foe, or skip a step's decision."""
    attentive: bool
    """Its driver decides in every step. Between action steps, a driver minds no speed limit."""
    lateral_speed: float
    """The fastest that it moves sideways, m/s."""
    tau: float
    """The headway that its driver keeps, s."""
    type: str


@dataclass(eq=False, slots=True)
class KnownVehicle:
    name: str
    kind: Kind
    equipped: bool
    speed_mode: int
    lane_mode: int
    """Both modes as the user, or a device, set them."""
    wish: Wish | None = None
    lane_request: LaneRequest | None = None
    sublane_request: float | None = None
    """Where across its edge the user has asked it to go, in m from the kerb."""
    remote: bool = False
    """Someone else places it in each step, so it takes no command."""
    blue_light: bool = False
    course: Course | None = None
    """Set while the vehicle is in view."""
    route_id: str = ""
    route: tuple[str, ...] = ()
    in_view: bool = False
    next_look: int = 0
    asleep_on: Lane | None = None
    """The lane that it cannot leave before its next look."""
    last_permission: int = 0
    """The last step in which it had permission to change lane."""
    appeared: tuple[float, str] = (-math.inf, "")
    """When and how it last came onto the road, or was moved."""
    changed_at: float = -math.inf
    """When the user last changed it in a way that we could not foresee."""

    @property
    def keeps_to_limits(self) -> bool:
        return self.speed_mode & (SAFE_SPEED | IGNORE_LIMIT) == SAFE_SPEED and not self.remote

    def steered(self, time: float) -> bool:
        asked = self.lane_request and time <= self.lane_request.until
        return bool(asked) or self.sublane_request is not None

    def habits(self, time: float, step: float) -> Habits:
        if self.remote:
            return Habits(False, False, False, False, name=self.name, type=self.kind.type)
        mode = self.speed_mode
        return Habits(
            self.equipped,
            follows=bool(mode & SAFE_SPEED),
            yields=bool(mode & YIELD or not mode & IGNORE_INSIDE),
            stops_at_red=bool(mode & STOP_AT_RED),
            blue_light=self.blue_light,
            bounded_accel=bool(mode & MAX_ACCEL),
            bounded_decel=bool(mode & MAX_DECEL),
            keeps_limit=self.keeps_to_limits and self.kind.attentive,
            lawful=self.kind.lawful and mode == DEFAULT_MODES[0] and not self.wish,
            steered=self.steered(time),
            wish=self.wish.at(time, step) if self.wish else -1.0,
            name=self.name,
            type=self.kind.type,
        )
