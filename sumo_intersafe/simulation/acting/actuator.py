"""Turn a decision into TraCI commands, and give vehicles back as the user left them."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence

from sumo_intersafe.control.model.messages import Command, Course, LaneWish
from sumo_intersafe.control.model.records import BRAKE_HARD, PUSH
from sumo_intersafe.geometry.network import Lane
from sumo_intersafe.geometry.passages import LATERAL_STEP_M
from sumo_intersafe.simulation.acting.best_lanes import content_until
from sumo_intersafe.simulation.acting.modes import Modes
from sumo_intersafe.simulation.sensing.courses import Navigator
from sumo_intersafe.simulation.sensing.fleet import Fleet
from sumo_intersafe.simulation.sensing.vehicles import (
    IGNORE_INSIDE,
    MAX_ACCEL,
    MAX_DECEL,
    SAFE_SPEED,
    YIELD,
    KnownVehicle,
)

_LANE_REQUEST_BITS = 0b11 << 8
"""The part of the lane change mode that says how to carry out the user's requests."""
FOR_THE_ROUTE = 0b11
_RESPECT_GAPS = 0b10 << 8
_THERE_M = 0.02


def _speed_mode(mode: int, action: int) -> int:
    """A cap leaves the driver's own safe speed in force. A push or hard braking is exact."""
    mode |= MAX_ACCEL | MAX_DECEL
    if action == PUSH:
        return mode & ~SAFE_SPEED
    return mode & ~(SAFE_SPEED | MAX_DECEL) if action == BRAKE_HARD else mode


class SpeedActuator:
    def __init__(self, fleet: Fleet) -> None:
        self.link, self.api = fleet.link, fleet.link.api.vehicle
        self.modes = Modes(self.link, "SpeedMode", "speed_mode")
        self.commands: dict[KnownVehicle, Command] = {}
        self.not_yielding: list[KnownVehicle] = []

    def forget(self, vehicle: KnownVehicle) -> None:
        self.commands.pop(vehicle, None)
        self.not_yielding = [other for other in self.not_yielding if other is not vehicle]
        self.modes.forget(vehicle)

    def apply(
        self, commands: dict[KnownVehicle, Command], not_yielding: list[KnownVehicle]
    ) -> None:
        if not (commands or not_yielding or self.not_yielding or self.commands or self.modes.ours):
            return
        modes = {vehicle: vehicle.speed_mode & ~YIELD | IGNORE_INSIDE for vehicle in not_yielding}
        for vehicle, command in commands.items():
            mode = _speed_mode(modes.get(vehicle, vehicle.speed_mode), command.action)
            if mode != vehicle.speed_mode:
                modes[vehicle] = mode
            speed = command.speed
            if command.action == BRAKE_HARD:  # under noise, the vehicle may be slower than we think
                speed = min(speed, self.link.ask["getSpeed"](vehicle.name))
            self.api.slowDown(vehicle.name, speed, 0.0)
        for vehicle in self.commands:
            if vehicle.wish and vehicle not in commands:
                self._restore_wish(vehicle)
        self.commands, self.not_yielding = commands, not_yielding
        self.modes.enforce(modes)

    def _restore_wish(self, vehicle: KnownVehicle) -> None:
        wish, time = vehicle.wish, self.link.time
        if wish and math.isinf(wish.end):
            self.api.setSpeed(vehicle.name, wish.speed)
        elif wish and wish.end >= time:
            self.api.slowDown(vehicle.name, wish.speed, wish.end - time)
            speed = self.link.ask["getSpeed"](vehicle.name)
            vehicle.wish = wish._replace(start_speed=speed, start=time)


class LaneActuator:
    def __init__(self, fleet: Fleet, navigator: Navigator, reach: Callable[[int], float]) -> None:
        """`reach` gives the furthest that the vehicle in a slot can be after the coming step."""
        self._reach = reach
        self.fleet, self.link, self.api = fleet, fleet.link, fleet.link.api.vehicle
        self.sublanes, self._glides = navigator.sublanes, navigator.lateral
        self.modes = Modes(self.link, "LaneChangeMode", "lane_mode")
        self.locked: dict[KnownVehicle, int] = {}
        """Each with the bits of its lane change mode that stay in force."""
        self._gated: Sequence[KnownVehicle] = ()
        self._judged: dict[KnownVehicle, tuple[Course, float]] = {}
        """Up to where on its course the route gives each no cause to change lane."""
        self.sent_over: Mapping[KnownVehicle, LaneWish] = {}
        self.put_off: dict[KnownVehicle, None] = {}
        """Those whose lane request we have held up. It then waits for a gap, wherever they are."""

    def forget(self, vehicle: KnownVehicle) -> None:
        self.new_request(vehicle)
        self.put_off.pop(vehicle, None)
        self.sent_over = {one: wish for one, wish in self.sent_over.items() if one is not vehicle}
        self.modes.forget(vehicle)

    def new_request(self, vehicle: KnownVehicle) -> None:
        self.locked.pop(vehicle, None)

    def apply(
        self, locked: Sequence[KnownVehicle], sent_over: Mapping[KnownVehicle, LaneWish]
    ) -> None:
        self._gated = locked
        if not (locked or sent_over or self.modes.ours or self.locked):
            return
        old, self.sent_over = self.locked, sent_over
        if self.sublanes:
            locked = list(filter(self._may_drift, locked))
        stops = self.fleet.lanes_with_stops() if locked and not self._glides else set()
        self.locked = {one: self._harmless_bits(one, stops) for one in locked}
        self._judged = {one: judged for one, judged in self._judged.items() if one in self.locked}
        for vehicle in old.keys() ^ self.locked.keys():
            if vehicle.lane_request or vehicle.sublane_request is not None:
                self._pause_request(vehicle, vehicle in self.locked)
            if self.sublanes and vehicle not in old and not vehicle.lane_request:
                self._halt_sideways(vehicle)
        self.put_off = {vehicle: None for vehicle in self.put_off if self._has_request(vehicle)}
        modes = {v: v.lane_mode & ~_LANE_REQUEST_BITS | _RESPECT_GAPS for v in self.put_off}
        modes |= {vehicle: vehicle.lane_mode & bits for vehicle, bits in self.locked.items()}
        modes |= dict.fromkeys(sent_over, 0)
        self.modes.enforce({one: mode for one, mode in modes.items() if mode != one.lane_mode})
        for vehicle, wish in sent_over.items():  # the move that was checked, whatever the gaps
            if self.sublanes:
                self.api.changeSublane(vehicle.name, wish.forced)
            else:
                self.api.changeLane(vehicle.name, wish.course.path.lane.index, 0.0)

    def gated(self) -> Collection[KnownVehicle]:
        """Return the vehicles that will be locked again, or may have to be sent over."""
        if not self.sublanes:
            return self.locked
        return [
            one
            for one in self._gated
            if (course := one.course)
            and (course.path.best_lane_offset or course.body.offset or self._may_drift(one))
        ]

    def _may_drift(self, vehicle: KnownVehicle) -> bool:
        """Tell whether one step can take a vehicle off the strip that its orders allow for."""
        position = self.link.ask["getLateralLanePosition"](vehicle.name)
        room = LATERAL_STEP_M / 2 - abs(math.remainder(position, LATERAL_STEP_M))
        stride = vehicle.kind.lateral_speed * self.link.step_length
        return stride >= room or vehicle.steered(self.link.time) or vehicle.blue_light

    def _harmless_bits(self, vehicle: KnownVehicle, stops: set[Lane]) -> int:
        """A driver who is on the best lane for its route keeps its reasons to stay there.

        The lock then changes nothing at all, unless the driver wishes to change. To SUMO, getting
        to a stop, or past a vehicle that makes one, is a reason of the route too.
        """
        course = vehicle.course
        if self._glides or course is None or course.path.best_lane_offset:
            return _LANE_REQUEST_BITS
        if course.body.tractor or course.body.oncoming:
            return _LANE_REQUEST_BITS
        if stops and (course.stop < math.inf or self._may_not_pass(vehicle, course, stops)):
            return _LANE_REQUEST_BITS
        if vehicle not in self._judged or self._judged[vehicle][0] is not course:
            best, edges = self.api.getBestLanes(vehicle.name), self.fleet.network.edges
            self._judged[vehicle] = course, content_until(course, vehicle.route, best, edges)
        stays = self._reach(course.slot) < self._judged[vehicle][1]
        return _LANE_REQUEST_BITS | (FOR_THE_ROUTE if stays else 0)

    def _may_not_pass(self, vehicle: KnownVehicle, course: Course, stops: set[Lane]) -> bool:
        """Tell whether a stop lies ahead that a driver must not pull out for by itself.

        There is no permission to ask for overtaking against the traffic, so that stays open to it,
        except while some of it is inside a junction.
        """
        lane, edges = course.path.lane, self.fleet.network.edges
        ahead = stops.intersection(course.path.lanes[course.path.here :])
        if any(len(edges[one.edge]) > 1 for one in ahead):
            return True
        return any(one.opposite for one in ahead) and (
            lane.internal
            or self._reach(course.slot) > course.lane_start + lane.length
            or self.link.ask["getLanePosition"](vehicle.name) < course.body.length
        )

    def _halt_sideways(self, vehicle: KnownVehicle) -> None:
        """Between two action steps, no mode stops a move. A request to stay does."""
        if not (vehicle.kind.lawful or self.fleet.acts_next(vehicle)):  # the lawful always act
            self.api.changeLane(vehicle.name, self.api.getLaneIndex(vehicle.name), 0.0)

    def _has_request(self, vehicle: KnownVehicle) -> bool:
        if self.fleet.vehicles.get(vehicle.name) is not vehicle:
            return False
        if vehicle.lane_request and vehicle.lane_request.until < self.link.time:
            vehicle.lane_request = None
        target = vehicle.sublane_request
        if target is not None and abs(target - self.fleet.across_edge(vehicle)) < _THERE_M:
            vehicle.sublane_request = None
        return bool(vehicle.lane_request) or vehicle.sublane_request is not None

    def _pause_request(self, vehicle: KnownVehicle, pause: bool) -> None:
        """No mode stops a move that the user has asked for, so it is replaced, then renewed."""
        if not self._has_request(vehicle):
            return
        self.put_off[vehicle] = None
        if request := vehicle.lane_request:
            index = self.api.getLaneIndex(vehicle.name) if pause else request.lane
            edge = self.fleet.network.edges.get(self.api.getRoadID(vehicle.name), ())
            if 0 <= index < len(edge):
                self.api.changeLane(vehicle.name, index, request.until - self.link.time)
        if vehicle.sublane_request is not None:
            left = vehicle.sublane_request - self.fleet.across_edge(vehicle)
            self.api.changeSublane(vehicle.name, 1e-9 if pause else left)

    def release(self) -> None:
        self.apply([], {})
        self.put_off = {}
        self.modes.enforce({})
