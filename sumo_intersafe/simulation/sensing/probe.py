"""Read from SUMO what the recorder needs. It shares no state with the controller."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from typing import Any

from sumo_intersafe.geometry.footways import Footways
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.recording.chords import Chords
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.recording.folder import RunFolder
from sumo_intersafe.recording.recorder import PERSON_MARK, Frame, Recorder, Row, Source, has_jumped
from sumo_intersafe.recording.traversals import Identity, Sighted
from sumo_intersafe.recording.trips import Trip
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.backends.calls import COMMANDS, MOVES, Call
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.courses import has_sublanes, moves_sideways
from sumo_intersafe.simulation.sensing.crowd import Crowd
from sumo_intersafe.simulation.sensing.kinds import tractor_length
from sumo_intersafe.simulation.sensing.lights import Lights
from sumo_intersafe.simulation.sensing.provenance import describe_run
from sumo_intersafe.thresholds import Thresholds
from sumo_intersafe.writing import Claim

_WITH_PEOPLE = "crossing", "walkingarea", "junctionPedestrian", "sharedLane"
"""SUMO's types of collision whose victim is a person."""
_EXIT_ZONE_M = 20.0
"""A crash this close behind a junction counts as the junction's."""


class Probe:
    def __init__(
        self,
        link: Link,
        network: Network,
        watched: set[Junction],
        settings: Settings,
        thresholds: Thresholds,
        claim: Claim | None,
        notes: Mapping[str, Any],
        to_conflict: Callable[[str, Override], tuple[float, float]],
    ) -> None:
        self.link, self.network, self.settings = link, network, settings
        self._placed: dict[str, None] = {}
        """The vehicles that the user has put somewhere since the last step."""
        self._changed: dict[str, None] = {}
        self._remote: set[str] = set()
        self._sideways = moves_sideways(link)
        self._chords = Chords(network, self._sideways, has_sublanes(link))
        self._lights = Lights(link, watched)
        footways = Footways(network, watched)
        self._crowd = Crowd(link, footways) if footways.areas else None
        folder = None
        if claim:
            summary = {**describe_run(link, settings, thresholds), **notes}
            folder = RunFolder(claim, network.files, summary)
        source = Source(self._identify, self._locate, self._open_trips, to_conflict)
        clock = link.time, link.step_length
        self._known: dict[str, tuple[Identity, float, float]] = {}
        """Each vehicle under way, with its departure and its wait to depart."""
        self._teleports = Counter[str]()
        self._in_contact = False
        """SUMO lists a collision for as long as it lasts, but announces only its start."""
        self._lanes: list[str] = []
        self._angles: list[float] = []
        self._names: Sequence[str] = ()
        self._time_losses: list[float] = []
        self._fronts: list[tuple[float, float]] = []
        self._speeds: list[float] = []
        self.recorder = Recorder(
            folder, network, watched, thresholds, clock, source, settings.trajectories
        )
        for name in link.vehicles():
            self._identify(name)

    def _identify(self, name: str) -> Identity:
        if name.startswith(PERSON_MARK):
            api, name = self.link.api.person, name.removeprefix(PERSON_MARK)
            size = api.getLength(name), api.getWidth(name), api.getMass(name)
            return Identity(name, api.getTypeID(name).removesuffix(f"@{name}"), *size, False, True)
        if name not in self._known:
            api, who = self.link.api.vehicle, self._read_identity(name)
            self._known[name] = who, api.getDeparture(name), api.getDepartDelay(name)
            self._chords.add(name, who.length, tractor_length(api, name) > 0)
        return self._known[name][0]

    def _read_identity(self, name: str) -> Identity:
        api = self.link.api.vehicle
        return Identity(
            name, self._type(name), api.getLength(name), api.getWidth(name), api.getMass(name),
            self.settings.equips(name) and name not in self._remote, False,
            api.getVehicleClass(name) == "bicycle",
        )  # fmt: skip

    def _type(self, name: str) -> str:
        return str(self.link.api.vehicle.getTypeID(name)).removesuffix(f"@{name}")

    def _locate(self, name: str) -> tuple[float, float]:
        try:
            x, y = self.link.ask["getPosition"](name)
        except self.link.error as error:
            self.link.raise_unless_gone(error, name)
            return math.nan, math.nan
        return x, y

    def record(self, overrides: Mapping[str, Override], decision: Row) -> None:
        link, read = self.link, self.link.read
        time, events, names = link.time, link.events, link.vehicles()
        link.prefetch(["getPosition", "getAngle", "getSpeed", "getLaneID", "getTimeLoss"], names)
        if events.colliding or self._in_contact or (self._crowd and self._crowd.anyone):
            self._note_collisions(time)
        self._teleports.update(events.teleporting)
        for name in events.teleported:
            self.restart_track(name)
        for name in link.events.arrived:
            self.end_trip(name, time - link.step_length)
        fronts, speeds = read("getPosition", names), read("getSpeed", names)
        if self._placed or self._changed:
            self._take_in_changes(names, fronts)
        self._fronts, self._speeds = fronts, speeds
        self._names, self._time_losses = names, read("getTimeLoss", names)
        for name in link.events.departed:
            if name in names:
                self._identify(name)
        lanes, angles = read("getLaneID", names), read("getAngle", names)
        self._lanes, self._angles = lanes, angles
        chords = self._chords.find(names, lanes, angles, self._places)
        frame = Frame(time, names, fronts, angles, speeds, lanes, chords, 0)
        for signal, state in self._lights.read():
            self.recorder.add_signal(time, signal, state)
        frame = self._with_people(frame, self._crowd) if self._crowd else frame
        self.recorder.add_step(frame, overrides, decision)

    def _places(self, indices: Sequence[int]) -> tuple[list[float], list[float]]:
        link, names = self.link, [self._names[index] for index in indices]
        link.prefetch(["getLanePosition", *["getLateralLanePosition"] * self._sideways], names)
        offsets = (
            link.read("getLateralLanePosition", names) if self._sideways else [0.0] * len(names)
        )
        return link.read("getLanePosition", names), offsets

    def _with_people(self, frame: Frame, crowd: Crowd) -> Frame:
        crowd.look()
        inside = [one.edge != one.sidewalk for one in crowd.near.values()]
        people = list(compress(crowd.near.values(), inside))
        names, api = [one.name for one in people], self.link.api.person
        return Frame(
            frame.time, [*frame.names, *(PERSON_MARK + name for name in names)],
            [*frame.fronts, *compress(crowd.places, inside)],
            [*frame.angles, *map(api.getAngle, names)], [*frame.speeds, *map(api.getSpeed, names)],
            [*frame.lanes, *(f"{one.edge}_0" for one in people)], frame.chords, len(people),
        )  # fmt: skip

    def after_call(self, call: Call) -> None:
        if call.domain == "vehicletype":
            self._changed = dict.fromkeys(self._known)
        elif call.domain == "trafficlight":
            self._lights.changed(call.target)
        elif call.domain != "vehicle" or call.function in COMMANDS:
            return
        elif call.function == "remove":
            self.restart_track(call.target)
            self.end_trip(call.target, self.link.time)
        elif call.function in MOVES:
            self._placed[call.target] = None
            if call.function == "moveToXY" and call.target not in self._remote:
                self._remote.add(call.target)
                self._changed[call.target] = None
        else:
            self._changed[call.target] = None

    def _take_in_changes(self, names: Sequence[str], fronts: list[tuple[float, float]]) -> None:
        step = self.link.step_length
        before = dict(zip(self._names, zip(self._fronts, self._speeds, strict=True), strict=True))
        for name, front in zip(names, fronts, strict=True):
            if name in self._placed and name in before:
                old_front, speed = before[name]
                if has_jumped(old_front, front, speed, step):
                    self.restart_track(name)
            if name in self._changed and name in self._known:
                (old, *times), new = self._known[name], self._read_identity(name)
                self._known[name] = new, times[0], times[1]
                if (old.length, old.width) != (new.length, new.width):
                    self._chords.remove(name)
                    self._chords.add(
                        name, new.length, tractor_length(self.link.api.vehicle, name) > 0
                    )
                self.recorder.update(new)
        self._placed, self._changed = {}, {}

    def restart_track(self, name: str) -> None:
        self.recorder.restart_track(name)
        self._chords.restart(name)

    def end_trip(self, name: str, time: float) -> None:
        """SUMO has forgotten the vehicle by now, so its time loss is that of a step ago."""
        if name in self._known:
            loss = self._time_losses[self._names.index(name)] if name in self._names else 0.0
            self.recorder.add_trip(self._trip(name, "arrived", round(time, 3), loss))
            del self._known[name], self._teleports[name]
            self._chords.remove(name)
            self._remote.discard(name)

    def _trip(self, name: str, status: str, arrival: float | None, loss: float) -> Trip:
        who, depart, wait = self._known[name]
        due, teleports = round(depart - wait, 3), self._teleports[name]
        return Trip(
            name, who.type, status, due, depart, arrival, loss, loss + wait, teleports, who.equipped
        )  # fmt: skip

    def _open_trips(self, alive: bool) -> list[Trip]:
        api, losses = self.link.api, dict(zip(self._names, self._time_losses, strict=True))
        rows = [self._trip(name, "unfinished", None, losses.get(name, 0.0)) for name in self._known]
        for name in api.simulation.getPendingVehicles() if alive else ():
            now, wait = self.link.time, api.vehicle.getDepartDelay(name)
            rows.append(Trip(
                name, self._type(name), "undeparted", round(now - wait, 3), None, None, 0.0, wait,
                0, self.settings.equips(name),
            ))  # fmt: skip
        return rows

    def _note_collisions(self, time: float) -> None:
        crashes = self.link.api.simulation.getCollisions()
        self._in_contact = bool(crashes)
        for crash in crashes:
            a = self._sighted(crash.collider, crash.colliderType, crash.colliderSpeed)
            b = self._sighted(crash.victim, crash.victimType, crash.victimSpeed)
            if crash.type in _WITH_PEOPLE:
                heading = math.radians(90 - self.link.api.person.getAngle(crash.victim))
                b = b._replace(who=self._identify(PERSON_MARK + crash.victim), heading=heading)
            junction = self._junction_of(crash.lane, crash.pos, crash.type)
            place = self.network.lanes[crash.lane].point_at(crash.pos)
            self.recorder.collisions.add("sumo", time, junction, place, (a, b))

    def _sighted(self, name: str, kind: str, speed: float) -> Sighted:
        """SUMO may have removed a vehicle that crashed. Its place is then that of a step ago."""
        if name not in self._known or name not in self._names:
            who = self._known[name][0] if name in self._known else None
            return Sighted(
                who or Identity(name, kind, 0, 0, 0, False), None, speed, (0.0, 0.0), 0.0
            )
        events, index = self.link.events, self._names.index(name)
        lane, front, angle = self._lanes[index], self._fronts[index], self._angles[index]
        if name not in events.arrived and name not in events.teleporting:
            lane, front, angle = (
                self.link.ask[f"get{x}"](name) for x in ("LaneID", "Position", "Angle")
            )
        heading = math.radians(90 - angle)
        return Sighted(self._known[name][0], self.network.lanes.get(lane), speed, front, heading)

    def _junction_of(self, lane_id: str, position: float, kind: str) -> str | None:
        lane = self.network.lanes[lane_id]
        if lane.internal:
            return lane.movement.junction.id if lane.movement else lane.edge[1:].rpartition("_")[0]
        if lane.incoming and (position < _EXIT_ZONE_M or kind == "junction"):
            return lane.incoming[0].junction.id
        return None
