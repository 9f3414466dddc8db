"""Turn a decision into TraCI commands, and give vehicles back as the user left them."""

import math
from contextlib import suppress

from sumo_intersafe.control.messages import Command, LaneWish
from sumo_intersafe.control.records import BRAKE_HARD, PUSH
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.fleet import (
    IGNORE_INSIDE,
    MAX_ACCEL,
    MAX_DECEL,
    SAFE_SPEED,
    YIELD,
    KnownVehicle,
)

_LANE_REQUEST_BITS = 0b11 << 8
"""The part of the lane change mode that says how to carry out the user's requests."""


def _speed_mode(mode: int, action: int) -> int:
    """A cap leaves the driver's own safe speed in force. A push or hard braking is exact."""
    mode |= MAX_ACCEL | MAX_DECEL
    if action == PUSH:
        return mode & ~SAFE_SPEED
    return mode & ~(SAFE_SPEED | MAX_DECEL) if action == BRAKE_HARD else mode


class Actuator:
    def __init__(self, link: Link) -> None:
        self.link, self.api = link, link.api.vehicle
        self.commands: dict[KnownVehicle, Command] = {}
        self.locked: list[KnownVehicle] = []
        self.urged: list[KnownVehicle] = []
        self._sent_over: list[KnownVehicle] = []
        self._speed_modes: dict[KnownVehicle, int] = {}
        """The modes in force that are not the user's."""

    def forget(self, vehicle: KnownVehicle) -> None:
        self.commands.pop(vehicle, None)
        self.user_set(vehicle, "setSpeedMode")
        self.user_set(vehicle, "setLaneChangeMode")

    def user_set(self, vehicle: KnownVehicle, command: str) -> None:
        """Note that a command of the user's has replaced ours."""
        if command == "setSpeedMode":
            self._speed_modes.pop(vehicle, None)
        elif command in ("setLaneChangeMode", "changeLane") and vehicle in self.locked:
            self.locked.remove(vehicle)
            if command == "changeLane":
                self.api.setLaneChangeMode(vehicle.name, vehicle.lane_mode)

    def apply(
        self,
        time: float,
        commands: dict[KnownVehicle, Command],
        locked: list[KnownVehicle],
        urged: list[KnownVehicle],
    ) -> None:
        while self._sent_over:
            vehicle = self._sent_over.pop()
            with suppress(self.link.error):  # it may have been removed
                self.api.setLaneChangeMode(vehicle.name, vehicle.lane_mode)
        if commands or urged or self.urged or self.commands or self._speed_modes:
            self._set_speeds(time, commands, urged)
        if locked != self.locked:
            old, new = set(self.locked), set(locked)
            for vehicle in old ^ new:
                self._set_lock(vehicle, vehicle in new, time)
            self.locked = locked

    def _set_speeds(
        self, time: float, commands: dict[KnownVehicle, Command], urged: list[KnownVehicle]
    ) -> None:
        modes = {vehicle: vehicle.speed_mode & ~YIELD | IGNORE_INSIDE for vehicle in urged}
        for vehicle, command in commands.items():
            mode = _speed_mode(modes.get(vehicle, vehicle.speed_mode), command.action)
            if mode != vehicle.speed_mode:
                modes[vehicle] = mode
            self.api.slowDown(vehicle.name, command.speed, 0.0)
        for vehicle in self.commands:
            if vehicle.wish and vehicle not in commands:
                self._restore_wish(vehicle, time)
        self.commands, self.urged = commands, urged
        if modes != self._speed_modes:
            for vehicle in self._speed_modes | modes:
                if modes.get(vehicle) != self._speed_modes.get(vehicle):
                    self.api.setSpeedMode(vehicle.name, modes.get(vehicle, vehicle.speed_mode))
            self._speed_modes = modes

    def _restore_wish(self, vehicle: KnownVehicle, time: float) -> None:
        wish = vehicle.wish
        if wish and math.isinf(wish.end):
            self.api.setSpeed(vehicle.name, wish.speed)
        elif wish and wish.end >= time:
            self.api.slowDown(vehicle.name, wish.speed, wish.end - time)
            speed = self.link.ask["getSpeed"](vehicle.name)
            vehicle.wish = wish._replace(start_speed=speed, start=time)

    def _set_lock(self, vehicle: KnownVehicle, lock: bool, time: float) -> None:
        name, mode = vehicle.name, vehicle.lane_mode
        self.api.setLaneChangeMode(name, mode & _LANE_REQUEST_BITS if lock else mode)
        if vehicle.lane_request and (left := vehicle.lane_request[1] - time) >= 0:
            index = self.api.getLaneIndex(name) if lock else vehicle.lane_request[0]
            with suppress(self.link.error):  # this edge may have no such lane
                self.api.changeLane(name, index, left)

    def send_over(self, vehicle: KnownVehicle, wish: LaneWish, sublanes: bool) -> None:
        """Have a vehicle make the move that was checked, in this step, whatever the gaps."""
        self.api.setLaneChangeMode(vehicle.name, 0)
        if sublanes:
            self.api.changeSublane(vehicle.name, wish.forced)
        else:
            self.api.changeLane(vehicle.name, wish.course.path.lane.index, 0.0)
        self._sent_over.append(vehicle)

    def release_all(self, time: float) -> None:
        for vehicle in (*self.commands, *self._speed_modes, *self.locked):
            try:
                self.api.getSpeedMode(vehicle.name)
            except self.link.error:  # it arrived in the last step
                self.forget(vehicle)
        self.apply(time, {}, [], [])
