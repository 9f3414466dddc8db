"""One step of control: observe, decide, apply; and afterwards, see what came of it."""

from collections.abc import Collection, Sequence

from sumo_intersafe.alerts import LONG_HOLD, LONG_HOLD_S, TELEPORTED, Alerts
from sumo_intersafe.control.advice.plans.host import HORIZON_M
from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.model.drivers import CLAIM_S
from sumo_intersafe.control.model.messages import (
    Command,
    Decision,
    LaneWish,
    Setup,
    Snapshot,
    Walks,
)
from sumo_intersafe.control.model.records import (
    DISOBEYED,
    JUMPED,
    NONE,
    PUSH,
    STOPPED_SHORT,
    TOO_FAST,
    TOO_SLOW,
)
from sumo_intersafe.errors import AuditError
from sumo_intersafe.geometry.footways import Footways
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.acting.actuator import LaneActuator, SpeedActuator
from sumo_intersafe.simulation.acting.overrides import Witness
from sumo_intersafe.simulation.acting.signals import Signals
from sumo_intersafe.simulation.backends.calls import COMMANDS, Call
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.radio.radio import Radio
from sumo_intersafe.simulation.sensing.crowd import Crowd
from sumo_intersafe.simulation.sensing.departures import Departures
from sumo_intersafe.simulation.sensing.fleet import Fleet
from sumo_intersafe.simulation.sensing.lane_wishes import LaneWishes
from sumo_intersafe.simulation.sensing.observer import Observer
from sumo_intersafe.simulation.sensing.pedestrians import Pedestrians
from sumo_intersafe.simulation.sensing.right_of_way import RightOfWay
from sumo_intersafe.simulation.sensing.roads import Roads
from sumo_intersafe.simulation.sensing.surprises import Surprises
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_SURPRISES = {
    TOO_FAST: "too fast", DISOBEYED: "disobeyed", STOPPED_SHORT: "stopped short", JUMPED: "jumped",
    TOO_SLOW: "too slow",
}  # fmt: skip


class Pilot:
    def __init__(
        self,
        link: Link,
        network: Network,
        supervised: set[Junction],
        settings: Settings,
        surprises: Surprises,
        alerts: Alerts,
    ) -> None:
        self.link, self.surprises, self.alerts = link, surprises, alerts
        self.fleet, self.roads = Fleet(link, network, settings, alerts), Roads(link, network)
        self.controller = Controller(network, supervised, settings, link.step_length)
        early = HORIZON_M if self.controller.adviser.host or settings.margin > CLAIM_S else 0.0
        has_radio = settings.horizon_steps(link.step_length) > 0
        self.radio = Radio(network, supervised, settings, link.step_length) if has_radio else None
        self.observer = Observer(self.fleet, self.roads, surprises, early)
        navigator = self.observer.navigator
        self._glides, self._setup = navigator.lateral, Setup()
        self.speeds = SpeedActuator(self.fleet)
        self.lanes = LaneActuator(self.fleet, navigator, self._reach)
        self.witness = Witness(self.observer, self.controller, self.speeds, self.lanes)
        self.lane_wishes = LaneWishes(navigator, self.fleet)
        self._right_of_way = RightOfWay(link, supervised)
        self._departures = Departures(link)
        footways = Footways(network, supervised)
        crowd = Crowd(link, footways, settings.margin)
        self._people = Pedestrians(crowd, self._right_of_way) if footways.areas else None
        self._signals = (
            Signals(link, network, supervised, footways) if settings.replace_signals else None
        )
        self._audit_due = 0.0
        self._walks: Walks | None = None
        self._wishes: Sequence[LaneWish] = ()
        self._stranded: list[KnownVehicle] = []
        self._giving_way: list[KnownVehicle] = []

    def step(self) -> Decision:
        snapshot, of_slot = self._observe(), self.observer.by_slot.__getitem__
        decision = self._decide(snapshot)
        if self.controller.settings.audit:
            self._audit(snapshot, decision)
        commands = self._by_vehicle(decision.commands) if decision.commands else {}
        self.speeds.apply(commands, list(map(of_slot, decision.not_yielding)))
        sent_over = {of_slot(wish.course.slot): wish for wish in decision.sent_over}
        self.lanes.apply(list(map(of_slot, decision.locked)), sent_over)
        self._stranded = list(map(of_slot, decision.stranded))
        self._giving_way = list(map(of_slot, decision.giving_way))
        return decision

    def _decide(self, snapshot: Snapshot) -> Decision:
        decide = self.controller.decide
        decision = self.radio.carry(snapshot, decide) if self.radio else decide(snapshot)
        for slot, kind in decision.surprises:
            self._recover(self.observer.by_slot[slot], kind)
        return decision

    def look_ahead(self, free: Collection[KnownVehicle]) -> dict[int, Command]:
        """Decide the coming step as if some drivers could wish for any speed, and command nothing.

        The step itself then keeps these orders and backups. Return the commands by slot.
        """
        snapshot, time, step = self._observe(), self.link.time, self.link.step_length
        for vehicle in free:
            if vehicle.course:
                top, habits = vehicle.kind.limits.max_speed, vehicle.habits(time, step)
                habits = habits._replace(wish=top, bounded_accel=True, lawful=False)
                snapshot.habits.append((vehicle.course.slot, habits))
                self.observer.driver_changed(vehicle)
        decision = self._decide(snapshot)
        self._wishes = [w for w in snapshot.lane_wishes if w.course.slot not in decision.locked]
        return {command.slot: command for command in decision.commands}

    def _reach(self, slot: int) -> float:
        if self.radio:
            unit, step = self.radio.units[slot], self.link.step_length
            return unit.front + (unit.speed + unit.course.limits.accel * step) * step
        vehicle, step = self.controller.tables.vehicles[slot], self.link.step_length
        speed = max(vehicle.state.speed_high + vehicle.spec.accel * step, vehicle.bounds.high)
        return vehicle.state.front_high + speed * step

    def _observe(self) -> Snapshot:
        for vehicle in self.fleet.self_willed:
            self._reread_modes(vehicle)
        if self.fleet.self_willed:  # a blue light also sets the lane change modes of those ahead
            for vehicle in list(self.lanes.modes.ours):
                self.lanes.modes.reread(vehicle)
        snapshot, navigator = self.observer.look(), self.observer.navigator
        is_new = snapshot.time != self.controller.tables.rules.now
        if is_new and not self.radio:
            stranded = [vehicle for vehicle in self._stranded if vehicle.course]
            self._wishes = self.lane_wishes.collect(
                self.lanes.locked, self.lanes.gated(), stranded, self.controller.tables.vehicles
            )
        changed = () if is_new else {*snapshot.gone, *(one.slot for one in snapshot.courses)}
        snapshot.lane_wishes = [one for one in self._wishes if one.course.slot not in changed]
        snapshot.lights = self._right_of_way.changed_lights()
        snapshot.departures = self._departures.edges()
        if self._giving_way:
            snapshot.closed_links = {
                (vehicle.course.slot, lane)
                for vehicle in self._giving_way
                if vehicle.course
                for lane in self._right_of_way.closed_links(vehicle.name)
            }
        people = False
        if self._people:
            if is_new:
                self._walks = self._people.walks()
            snapshot.walks, people = self._walks, self._people.crowd.anyone
        setup = navigator.apron, self.fleet.ballistic, navigator.sublanes, self._glides, people
        if setup != self._setup:
            snapshot.setup = self._setup = Setup(*setup)
        return snapshot

    def after_step(self) -> dict[str, Override]:
        self._note_holds()
        for name in self.link.events.arrived:
            self._forget(name)
        self.observer.note_events()
        return self.witness.overrides()

    def _note_holds(self) -> None:
        """A vehicle is held while a cap binds, or while it is refused a lane change it needs."""
        rows, teleporting = self.controller.tables.vehicles, self.link.events.teleporting
        for vehicle in (*self.speeds.commands, *self.lanes.locked):
            if not vehicle.course:
                continue
            slot = vehicle.course.slot
            unit = self.radio.units.get(slot) if self.radio else None
            if unit and unit.silent_for > LONG_HOLD_S:
                self.alerts.note(LONG_HOLD, vehicle.name, self.link.time)
            waiting = rows[slot].waiting if slot < len(rows) else None
            if waiting and (waiting.held or waiting.refused_for != NONE):
                if (waiting.held_for if waiting.held else waiting.stood) > LONG_HOLD_S:
                    self.alerts.note(LONG_HOLD, vehicle.name, self.link.time)
                if vehicle.name in teleporting:
                    self.alerts.note(TELEPORTED, vehicle.name, self.link.time)

    def _forget(self, name: str) -> None:
        if vehicle := self.observer.forget(name):
            self.speeds.forget(vehicle)
            self.lanes.forget(vehicle)

    def _reread_modes(self, vehicle: KnownVehicle) -> None:
        self.lanes.modes.reread(vehicle)
        if self.speeds.modes.reread(vehicle):
            self.observer.driver_changed(vehicle)

    def _recover(self, vehicle: KnownVehicle, kind: int) -> None:
        if vehicle.remote or vehicle.changed_at > self.link.time - 1.5 * self.link.step_length:
            return
        self.surprises.note(_SURPRISES[kind], vehicle.name, self.link.time)
        self._reread_modes(vehicle)
        self.observer.vehicle_changed(vehicle.name, jumped=kind == JUMPED)

    def _audit(self, snapshot: Snapshot, decision: Decision) -> None:
        self._audit_due += self.controller.settings.audit
        if self._audit_due < 1:
            return
        from sumo_intersafe.control.auditing import audit  # shapely and scipy load slowly

        self._audit_due -= 1
        if breach := audit(self.controller.traffic, snapshot, decision):
            names = " and ".join(repr(self.observer.by_slot[slot].name) for slot in breach.slots)
            step = f"the step from {self.link.time:g} s"
            raise AuditError(f"audit of {step}: {names}: {breach.condition}")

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

    def after_call(self, call: Call) -> None:
        if call.domain == "vehicle":
            self._after_vehicle_call(call)
        elif call.domain == "vehicletype":
            self.fleet.forget_types()
            for vehicle in self.fleet.vehicles.values():
                vehicle.changed_at = self.link.time
                self.observer.vehicle_changed(vehicle.name)
        elif call.domain in ("lane", "edge"):
            self.roads.changed(call.domain, call.target, call.function == "setMaxSpeed")
        else:
            self._right_of_way.forget_programs()
            if self._signals:
                self._signals.changed(call.target)

    def _after_vehicle_call(self, call: Call) -> None:
        function, name = call.function, call.target
        if function in ("add", "remove"):
            self._forget(name)
            return
        vehicle = self.fleet.get(name)
        if function == "moveToXY":
            self.observer.placed_remotely(vehicle)
        elif function in COMMANDS:
            self.fleet.note_command(vehicle, function, call.values)
            self.observer.driver_changed(vehicle)
            if function.endswith("Mode"):
                (self.speeds if function == "setSpeedMode" else self.lanes).modes.forget(vehicle)
            elif function.startswith("change"):
                self.lanes.new_request(vehicle)
        else:
            vehicle.changed_at = self.link.time
            self.observer.vehicle_changed(name, jumped=function == "moveTo")
            if function == "setLateralLanePosition":
                self.observer.read_offsets()

    def release(self) -> None:
        """Give all vehicles and lights back."""
        self.speeds.apply({}, [])
        self.lanes.release()
        if self._signals:
            self._signals.hand_back()
