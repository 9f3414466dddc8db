"""One step of control: observe, decide, apply."""

from collections.abc import Sequence
from typing import Any

from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.messages import Command, Decision
from sumo_intersafe.control.policies.planning import HORIZON_M
from sumo_intersafe.control.records import PUSH
from sumo_intersafe.errors import AuditError
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.acting.actuator import Actuator
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.fleet import Fleet, KnownVehicle
from sumo_intersafe.simulation.sensing.lane_wishes import LaneWishes
from sumo_intersafe.simulation.sensing.observer import Observer
from sumo_intersafe.simulation.sensing.pedestrians import footsteps

_NOTED = (
    "setSpeed", "slowDown", "setAcceleration", "setSpeedMode", "setLaneChangeMode", "changeLane",
)  # fmt: skip


class Pilot:
    def __init__(
        self, link: Link, network: Network, supervised: set[Junction], settings: Settings
    ) -> None:
        self.link = link
        self.fleet = Fleet(link, settings)
        self.controller = Controller(network, supervised, settings, link.step_length)
        early = HORIZON_M if self.controller.planner else 0.0
        self.observer = Observer(link, network, self.fleet, early)
        self.controller.tables.rules.sublanes = self.observer.navigator.sublanes
        self.actuator = Actuator(link)
        self.lane_wishes = LaneWishes(self.observer.navigator)
        self._has_crossings = any(junction.crossings for junction in supervised)
        self._audit_due = 0.0
        self.removed: set[str] = set()
        """The vehicles that the user has removed since the last step."""

    def step(self) -> Decision:
        time = self.link.last["getTime"]()
        self.removed.clear()
        observer, actuator, traffic = self.observer, self.actuator, self.controller.traffic
        snapshot = observer.look(time)
        for vehicle in observer.arrived:
            actuator.forget(vehicle)
        snapshot.lane_wishes = self.lane_wishes.collect(
            actuator.locked, time, traffic.tables.vehicles
        )
        traffic.apron = observer.navigator.apron
        if self.fleet.ballistic:
            traffic.tables.rules.ballistic = True
        if self._has_crossings and not traffic.people:
            traffic.people = self.link.api.person.getIDCount() > 0
        if traffic.people:
            for junction, roster in traffic.conflicts.rosters.items():
                if roster.visits and len(spots := footsteps(self.link, observer.network, junction)):
                    snapshot.footsteps.append((junction, spots))
        decision = self.controller.decide(snapshot)
        self._audit(time, decision)
        of_slot = observer.by_slot.__getitem__
        commands = self._by_vehicle(decision.commands) if decision.commands else {}
        urged = list(map(of_slot, decision.urged)) if decision.urged else []
        actuator.apply(time, commands, list(map(of_slot, decision.locked)), urged)
        for wish in decision.sent_over:
            actuator.send_over(of_slot(wish.course.slot), wish, observer.navigator.sublanes)
        return decision

    def _audit(self, time: float, decision: Decision) -> None:
        self._audit_due += self.controller.settings.audit
        if self._audit_due < 1:
            return
        from sumo_intersafe.control.auditing import audit  # shapely and scipy load slowly

        self._audit_due -= 1
        if breach := audit(self.controller.traffic, decision):
            names = " and ".join(repr(self.observer.by_slot[slot].name) for slot in breach.slots)
            raise AuditError(f"audit of the step from {time:g} s: {names}: {breach.condition}")

    def _by_vehicle(self, commands: list[Command]) -> dict[KnownVehicle, Command]:
        """A cap must not raise a speed that the user set before we were listening."""
        found = {}
        for command in commands:
            vehicle = self.observer.by_slot[command.slot]
            found[vehicle] = command
            if vehicle.name in self.fleet.older and self.fleet.infer_wish(vehicle) and vehicle.wish:
                self.observer.driver_changed(vehicle)
                if command.action != PUSH:
                    speed = vehicle.wish.speed
                    found[vehicle] = command._replace(speed=min(command.speed, speed), wanted=speed)
        return found

    def user_command(self, command: str, name: str, values: Sequence[Any]) -> None:
        if command == "changeType":
            self.fleet.forget_types()
            for known in self.fleet.vehicles:
                self.observer.vehicle_changed(known)
        elif command in _NOTED:
            vehicle = self.fleet.get(name)
            self.fleet.note_command(vehicle, command, values)
            self.actuator.user_set(vehicle, command)
            self.observer.driver_changed(vehicle)
        else:
            self.observer.vehicle_changed(name)
