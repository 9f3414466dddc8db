"""The vehicles in the simulation, and the commands that the user has given them."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from sumo_intersafe.alerts import LONG_STEP, Alerts
from sumo_intersafe.geometry.network import Lane, Network
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.backends.options import flag, seconds
from sumo_intersafe.simulation.sensing.kinds import ignores_someone, read_kind
from sumo_intersafe.simulation.sensing.vehicles import (
    DEFAULT_MODES,
    Kind,
    KnownVehicle,
    LaneRequest,
    Wish,
)

_FOLLOWS_WITHIN_M = 100.0


def has_device(api: Any, name: str, *devices: str) -> bool:
    return any(api.getParameter(name, f"has.{device}.device") == "true" for device in devices)


class Fleet:
    def __init__(self, link: Link, network: Network, settings: Settings, alerts: Alerts) -> None:
        self.link, self.network, self.settings, self.alerts = link, network, settings, alerts
        self.vehicles: dict[str, KnownVehicle] = {}
        self.ballistic = flag(link.option("step-method.ballistic"))
        self._shared = int(link.option("num-clients")) > 1
        self.reroutes = self._shared or link.api.rerouter.getIDCount() > 0
        """Whether a route may change on the way without a call that we see."""
        self.self_willed: set[KnownVehicle] = set()
        """The vehicles whose modes a device or another client may set."""
        self.with_stops: set[KnownVehicle] = set()
        self.older = set(link.api.vehicle.getLoadedIDList())
        """The vehicles that may have been given a speed before we were listening."""
        self.concealed: Collection[str] = ()
        """The drivers in the middle of a human error. Its traces in SUMO are not ours to read."""
        self._kinds: dict[str, Kind] = {}
        self._type_count = 0

    def get(self, name: str) -> KnownVehicle:
        if name not in self.vehicles:
            api, modes = self.link.api.vehicle, DEFAULT_MODES
            if name in self.older:  # asking makes SUMO slower for the rest of the trip
                modes = api.getSpeedMode(name), api.getLaneChangeMode(name)
            self.vehicles[name] = KnownVehicle(
                name, self._kind(name), self.settings.equips(name), *modes
            )
            self._note_stops(self.vehicles[name])
            self._note_devices(self.vehicles[name])
        return self.vehicles[name]

    def forget(self, name: str) -> KnownVehicle | None:
        self.older.discard(name)
        if vehicle := self.vehicles.pop(name, None):
            self.with_stops.discard(vehicle)
            self.self_willed.discard(vehicle)
        return vehicle

    def _note_stops(self, vehicle: KnownVehicle) -> None:
        has_stops = self.link.api.vehicle.getStops(vehicle.name, 1)
        (self.with_stops.add if has_stops else self.with_stops.discard)(vehicle)

    def lanes_with_stops(self) -> set[Lane]:
        """Return the lanes on which a vehicle may be making a stop after this step."""
        names = [one.name for one in self.with_stops if one.in_view or one.asleep_on]
        self.link.prefetch(["getLaneID"], names)
        return {*filter(None, map(self.network.lanes.get, self.link.read("getLaneID", names)))}

    def _note_devices(self, vehicle: KnownVehicle) -> None:
        api, name = self.link.api.vehicle, vehicle.name
        vehicle.blue_light = has_device(api, name, "bluelight")
        if self._shared or vehicle.blue_light or has_device(api, name, "toc"):
            self.self_willed.add(vehicle)
        self.reroutes = self.reroutes or has_device(api, name, "taxi", "stationfinder")
        if not self.reroutes and has_device(api, name, "rerouting"):
            self.reroutes = seconds(api.getParameter(name, "device.rerouting.period")) > 0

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
        vehicle.kind = self._kind(vehicle.name)
        self._note_stops(vehicle)
        self._note_devices(vehicle)

    def forget_types(self) -> None:
        self._kinds.clear()
        self._type_count = 0

    def _kind(self, name: str) -> Kind:
        api = self.link.api.vehicle
        type_id, concealed = api.getTypeID(name), name in self.concealed
        if concealed and name in self.vehicles:
            return self.vehicles[name].kind
        if (kind := self._kinds.get(type_id)) is None:
            on_road = bool(api.getLaneID(name))
            kind = read_kind(self.link.api, name, self.link.step_length, on_road)
            if on_road and "@" not in type_id:  # such a type belongs to one vehicle
                self._kinds[type_id] = kind
        if kind.tau < self.link.step_length - 1e-6:
            self.alerts.note(LONG_STEP, name, self.link.time)
        limits = kind.limits._replace(speed_factor=api.getSpeedFactor(name))
        lawful = kind.lawful and (concealed or not ignores_someone(api, name))
        return kind._replace(limits=limits, lawful=lawful)

    def check_integration(self) -> None:
        """Any type with a long action step makes SUMO ballistic, whatever the option says."""
        types = self.link.api.vehicletype
        if not self.ballistic and (count := types.getIDCount()) != self._type_count:
            self._type_count = count
            longest = max(
                types.getActionStepLength(name) for name in types.getIDList() if "@" not in name
            )
            self.ballistic = longest > self.link.step_length + 1e-6

    def acts_next(self, vehicle: KnownVehicle) -> bool:
        """Tell whether the coming step is one of a driver's action steps."""
        api, name = self.link.api.vehicle, vehicle.name
        turns = (self.link.time - api.getLastActionTime(name)) / api.getActionStepLength(name)
        return bool(abs(turns - round(turns)) < 1e-6)

    def across_edge(self, vehicle: KnownVehicle) -> float:
        """Return how far a vehicle's middle is from the kerb."""
        lane = self.network.lanes.get(self.link.ask["getLaneID"](vehicle.name))
        if lane is None:
            return 0.0
        inner = sum(one.width for one in self.network.edges[lane.edge][: lane.index])
        return float(inner + lane.width / 2 + self.link.ask["getLateralLanePosition"](vehicle.name))

    def note_command(self, vehicle: KnownVehicle, command: str, values: Sequence[Any]) -> None:
        api, value = self.link.api, float(values[0])
        if command == "setSpeedMode":
            vehicle.speed_mode = int(value)
        elif command == "setLaneChangeMode":
            vehicle.lane_mode = int(value)
        elif command == "changeSublane":
            vehicle.sublane_request = self.across_edge(vehicle) + value if value else None
        elif command.startswith("changeLane"):
            base = api.vehicle.getLaneIndex(vehicle.name) if command != "changeLane" else 0
            vehicle.lane_request = LaneRequest(base + int(value), self.link.time + float(values[1]))
        elif command == "setSpeed":
            self.older.discard(vehicle.name)
            vehicle.wish = Wish(value, value, 0.0, math.inf) if value >= 0 else None
        else:
            self.older.discard(vehicle.name)
            now, speed = self.link.time, self.link.ask["getSpeed"](vehicle.name)
            duration = float(values[1])
            target = max(0.0, speed + value * duration) if command == "setAcceleration" else value
            vehicle.wish = Wish(max(speed, 0.0), target, now, now + duration)
