"""The wishes for the coming step that the shield will leave alone."""

from sumo_intersafe.control.model.messages import Command
from sumo_intersafe.control.model.records import BRAKE_HARD, NONE, PUSH, STEADY
from sumo_intersafe.simulation.running.pilot import Pilot
from sumo_intersafe.simulation.sensing.vehicles import MAX_ACCEL, MAX_DECEL, KnownVehicle

_ROUNDING_MPS = 1e-6


class SafeSpeeds:
    """All answers before one step come from one decision, so that they hold together."""

    def __init__(self, pilot: Pilot) -> None:
        self.pilot, self._time = pilot, float("nan")
        self._free: dict[KnownVehicle, None] = {}
        self._commands: dict[int, Command] = {}

    def of(self, name: str) -> tuple[float, float]:
        pilot, vehicle = self.pilot, self.pilot.fleet.get(name)
        is_new = self._time != pilot.link.time
        if is_new:
            known = pilot.fleet.vehicles
            self._time = pilot.link.time
            self._free = {one: None for one in known.values() if one.wish or one in self._free}
        if is_new or vehicle not in self._free:
            self._free[vehicle] = None
            for _ in range(1 + is_new):  # a new request of advice counts from the second look on
                self._commands = pilot.look_ahead(self._free)
        return self._range(vehicle)

    def _range(self, vehicle: KnownVehicle) -> tuple[float, float]:
        low, high = 0.0, vehicle.kind.limits.max_speed
        if not (vehicle.course and vehicle.equipped):
            return low, high
        if self.pilot.radio and not vehicle.speed_mode & MAX_ACCEL:
            unit = self.pilot.radio.units[vehicle.course.slot]
            high = min(high, unit.speed + vehicle.kind.limits.accel * unit.step)
        elif not self.pilot.radio:
            row = self.pilot.controller.tables.vehicles[vehicle.course.slot]
            if not vehicle.speed_mode & MAX_DECEL and row.node.first_out != NONE:
                low = row.driver.slowest
            is_watched = row.node.first_in != NONE or row.route.admitted
            if not vehicle.speed_mode & MAX_ACCEL and is_watched:
                high = row.bounds.high
        command = self._commands.get(vehicle.course.slot)
        if command and command.action in (PUSH, BRAKE_HARD):
            return command.speed, command.speed
        if command and command.action != STEADY:
            high = max(command.speed - _ROUNDING_MPS, 0.0)
        return min(low, high), high
