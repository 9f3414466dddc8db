"""Tell, after a step, which commands changed what the driver would have done."""

from sumo_intersafe.control.messages import Command
from sumo_intersafe.control.records import BRAKE_HARD, INF, NONE, PACE, PUSH, STEADY
from sumo_intersafe.control.traffic.visits import Traffic
from sumo_intersafe.geometry.passages import area_name
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.simulation.acting.actuator import SpeedActuator
from sumo_intersafe.simulation.sensing.observer import Observer
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_NOTICEABLE_MPS = 1e-3
_JUST_APPEARED_S = 5.0


class Witness:
    def __init__(self, observer: Observer, traffic: Traffic, speeds: SpeedActuator) -> None:
        self.link, self.observer, self.traffic, self.speeds = speeds.link, observer, traffic, speeds

    def overrides(self) -> dict[str, Override]:
        link, found, speeds = self.link, dict[str, Override](), self.speeds
        if not (speeds.commands or speeds.urged):
            return found
        link.prefetch(["getSpeed"], [vehicle.name for vehicle in (*speeds.commands, *speeds.urged)])
        for vehicle, command in speeds.commands.items():
            speed = link.ask["getSpeed"](vehicle.name)
            if command.action in (PUSH, STEADY):
                wanted = link.api.vehicle.getSpeedWithoutTraCI(vehicle.name)
                if vehicle.wish:
                    wanted = min(wanted, vehicle.wish.speed)
                if speed > wanted + _NOTICEABLE_MPS:
                    found[vehicle.name] = self._describe(vehicle, command, wanted, speed)
            elif speed > command.speed - _NOTICEABLE_MPS and vehicle.course:
                wanted, limits = command.wanted, vehicle.course.limits
                if vehicle.keeps_to_limits:
                    wanted = min(wanted, vehicle.course.path.lane.speed * limits.speed_factor)
                if wanted > speed + _NOTICEABLE_MPS:
                    found[vehicle.name] = self._describe(vehicle, command, wanted, speed)
        for vehicle in speeds.urged:
            if vehicle.course and vehicle.name not in found:
                slot, speed = vehicle.course.slot, link.ask["getSpeed"](vehicle.name)
                row = self.traffic.tables.vehicles[slot]
                if speed > row.state.speed_high + _NOTICEABLE_MPS and row.turn.time == INF:
                    found[vehicle.name] = self._sent_ahead(
                        vehicle, slot, row.state.speed_high, speed
                    )
        return found

    def _sent_ahead(
        self, vehicle: KnownVehicle, slot: int, wanted: float, speed: float
    ) -> Override:
        """Describe a driver who was made to stop yielding, because others were held for it."""
        held = (command for command in self.speeds.commands.values() if command.other == slot)
        other, area = next(((command.slot, command.area) for command in held), (NONE, NONE))
        command = Command(slot, speed, PUSH, wanted, other, area)
        return self._describe(vehicle, command, wanted, speed)._replace(cause="mutual wait")

    def _describe(
        self, vehicle: KnownVehicle, command: Command, wanted: float, speed: float
    ) -> Override:
        traffic, other = self.traffic, self.observer.by_slot.get(command.other)
        area = traffic.conflicts.areas.get(command.area)
        passages = area or [
            one.passage for _, one in traffic.tracked[command.slot].itinerary.passages
        ]
        cause = "conflict" if area else "following" if other else "lane change"
        if not other and traffic.tables.vehicles[command.slot].waiting.near_people:
            cause = "pedestrian"
        if command.action == PACE:
            cause = "schedule"
        elif command.action == BRAKE_HARD:
            cause = f"unsafe: {self._why_unsafe(vehicle, other or vehicle)}"
        return Override(
            "brake" if speed < wanted else "accelerate", wanted, speed, cause,
            other.name if other else None, passages[0].junction.id if passages else None,
            area_name(*area) if area else None,
        )  # fmt: skip

    def _why_unsafe(self, vehicle: KnownVehicle, other: KnownVehicle) -> str:
        time, how = max(vehicle.appeared, other.appeared)
        if self.link.time - time < _JUST_APPEARED_S:
            return how
        return "change of course" if other.equipped and not other.remote else "unequipped"
