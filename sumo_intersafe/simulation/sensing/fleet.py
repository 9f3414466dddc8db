"""What is known of each vehicle in the simulation, including what the user has asked of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sumo_intersafe.control.messages import Course, Habits, Limits
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.backends.link import Link

SAFE_SPEED, MAX_ACCEL, MAX_DECEL, YIELD, STOP_AT_RED, IGNORE_INSIDE, IGNORE_LIMIT = (
    1 << bit for bit in range(7)
)
"""The bits of SUMO's speed mode."""
DEFAULT_MODES = 31, 1621
"""SUMO's speed mode and lane change mode, until the user sets others."""
_TRACTORS_M = {
    "bus/flexible": 8.25, "rail": 16.4, "rail/railcar": 16.85, "rail/cargo": 13.86,
    "truck/semitrailer": 2.5, "truck/trailer": 9.25,
}  # fmt: skip
_TRAM_SECTION_M = 5.71
_FOLLOWS_WITHIN_M = 100.0


def tractor_length(api: Any, name: str) -> float:
    """Return the length of a jointed vehicle's first part, as SUMO has it, or else 0."""
    shape = api.getShapeClass(name)
    if shape not in _TRACTORS_M:
        return 0.0
    is_tram = (shape, api.getVehicleClass(name)) == ("rail/railcar", "tram")
    return _TRAM_SECTION_M if is_tram else _TRACTORS_M[shape]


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


class Kind(NamedTuple):
    """What all vehicles of one type share."""

    body: Body
    limits: Limits
    vehicle_class: str


@dataclass(eq=False, slots=True)
class KnownVehicle:
    name: str
    kind: Kind
    equipped: bool
    has_stops: bool
    speed_mode: int
    lane_mode: int
    """Both modes as the user set them."""
    wish: Wish | None = None
    lane_request: tuple[int, float] | None = None
    """The lane index that the user asked for, and until when."""
    course: Course | None = None
    """Set while the vehicle is in view."""
    route_id: str = ""
    route: tuple[str, ...] = ()
    in_view: bool = False
    next_look: int = 0
    last_leave: int = 0
    """The last step in which it had leave to change lane."""
    appeared: tuple[float, str] = (-math.inf, "")
    """When and how it last came onto the road, or was moved."""

    @property
    def keeps_to_limits(self) -> bool:
        return self.speed_mode & (SAFE_SPEED | IGNORE_LIMIT) == SAFE_SPEED

    def driver(self, time: float, step: float) -> Habits:
        mode = self.speed_mode
        return Habits(
            self.equipped,
            follows=bool(mode & SAFE_SPEED),
            yields=bool(mode & YIELD or not mode & IGNORE_INSIDE),
            stops_at_red=bool(mode & STOP_AT_RED),
            bounded_accel=bool(mode & MAX_ACCEL),
            bounded_decel=bool(mode & MAX_DECEL),
            wish=self.wish.at(time, step) if self.wish else -1.0,
        )


class Fleet:
    def __init__(self, link: Link, settings: Settings) -> None:
        self.link, self.settings = link, settings
        self.vehicles: dict[str, KnownVehicle] = {}
        self.ballistic = link.api.simulation.getOption("step-method.ballistic") == "true"
        self.reroutes = link.api.rerouter.getIDCount() > 0
        """Whether SUMO itself may change a route on the way."""
        self.older = set(link.api.vehicle.getLoadedIDList())
        """The vehicles that may have been given a speed before we were listening."""
        self._kinds: dict[str, Kind] = {}
        self._type_count = 0

    def get(self, name: str) -> KnownVehicle:
        if name not in self.vehicles:
            api, modes = self.link.api.vehicle, DEFAULT_MODES
            if name in self.older:  # asking makes SUMO slower for the rest of the trip
                modes = api.getSpeedMode(name), api.getLaneChangeMode(name)
            has_stops = bool(api.getStops(name, 1))
            self.vehicles[name] = KnownVehicle(
                name, self._kind(name), self.settings.equips(name), has_stops, *modes
            )
            self.reroutes = self.reroutes or self._reroutes_itself(name)
        return self.vehicles[name]

    def _reroutes_itself(self, name: str) -> bool:
        ask = self.link.api.vehicle.getParameter
        if "true" in (ask(name, "has.taxi.device"), ask(name, "has.stationfinder.device")):
            return True
        has_device = ask(name, "has.rerouting.device") == "true"
        return has_device and float(ask(name, "device.rerouting.period")) > 0

    def infer_wish(self, vehicle: KnownVehicle) -> bool:
        """Take an exactly steady speed that nothing else explains for a standing command."""
        api, name = self.link.api.vehicle, vehicle.name
        self.older.remove(name)
        speed, leader = api.getSpeed(name), api.getLeader(name, _FOLLOWS_WITHIN_M)
        follows = leader and leader[0] and abs(api.getSpeed(leader[0]) - speed) < 0.01
        steady = api.getAcceleration(name) == 0 and 0 < speed < api.getAllowedSpeed(name) - 0.01
        if vehicle.wish or follows or not steady:
            return False
        vehicle.wish = Wish(speed, speed, 0.0, math.inf)
        return True

    def reread(self, vehicle: KnownVehicle) -> None:
        self._kinds.pop(self.link.api.vehicle.getTypeID(vehicle.name), None)
        vehicle.kind = self._kind(vehicle.name)
        vehicle.has_stops = bool(self.link.api.vehicle.getStops(vehicle.name, 1))

    def forget_types(self) -> None:
        self._kinds.clear()

    def _kind(self, name: str) -> Kind:
        api = self.link.api.vehicle
        type_id = api.getTypeID(name)
        kind = self._kinds.get(type_id)
        if kind is None:
            decel = api.getDecel(name)
            limits = Limits(
                api.getAccel(name), min(decel, api.getEmergencyDecel(name)),
                api.getEmergencyDecel(name), api.getMaxSpeed(name), 1.0, api.getMinGap(name),
            )  # fmt: skip
            # Rounding up lets nearly equal vehicles share their conflict tables.
            size = (-(-round(api.getLength(name) * 100) // 10) / 10, round(api.getWidth(name), 2))
            body = Body(*size, tractor=tractor_length(api, name))
            kind = Kind(body, limits, api.getVehicleClass(name))
            if "@" not in type_id:  # such a type belongs to one vehicle
                self._kinds[type_id] = kind
        return kind._replace(limits=kind.limits._replace(speed_factor=api.getSpeedFactor(name)))

    def check_integration(self) -> None:
        """Any type with a long action step makes SUMO ballistic, whatever the option says."""
        types = self.link.api.vehicletype
        if not self.ballistic and (count := types.getIDCount()) != self._type_count:
            self._type_count = count
            longest = max(
                types.getActionStepLength(name) for name in types.getIDList() if "@" not in name
            )
            self.ballistic = longest > self.link.step_length + 1e-6

    def note_command(self, vehicle: KnownVehicle, command: str, values: Sequence[Any]) -> None:
        api = self.link.api
        if command == "setSpeedMode":
            vehicle.speed_mode = int(values[0])
        elif command == "setLaneChangeMode":
            vehicle.lane_mode = int(values[0])
        elif command == "changeLane":
            relative = len(values) > 2 and values[2]
            index = values[0] + (api.vehicle.getLaneIndex(vehicle.name) if relative else 0)
            vehicle.lane_request = index, self.link.last["getTime"]() + values[1]
        elif command == "setSpeed":
            speed = float(values[0])
            vehicle.wish = Wish(speed, speed, 0.0, float("inf")) if speed >= 0 else None
        else:
            target, duration = values
            now, speed = self.link.last["getTime"](), self.link.ask["getSpeed"](vehicle.name)
            if command == "setAcceleration":
                target = max(0.0, speed + target * duration)
            vehicle.wish = Wish(max(speed, 0.0), target, now, now + duration)
