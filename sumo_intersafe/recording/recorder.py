"""Turn what the simulation shows, step by step, into the rows of a run folder."""

import math
import time as wall
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from sumo_intersafe.compiled import load
from sumo_intersafe.geometry.earth import to_earth
from sumo_intersafe.geometry.kerbs import onto_surface
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.recording import history, tracks
from sumo_intersafe.recording.bends import touch_on_a_bend
from sumo_intersafe.recording.clips import Clips
from sumo_intersafe.recording.collisions import Collisions, Contact
from sumo_intersafe.recording.encounters import Encounter, Encounters
from sumo_intersafe.recording.episodes import Episodes, Override
from sumo_intersafe.recording.folder import RunFolder
from sumo_intersafe.recording.history import Batch
from sumo_intersafe.recording.measures import KINDS
from sumo_intersafe.recording.signals import SignalLog
from sumo_intersafe.recording.tables import from_rows
from sumo_intersafe.recording.traversals import MAX_BATCH_STEPS, Identity, Traversal, Traversals
from sumo_intersafe.recording.trips import Trip, TripTotals
from sumo_intersafe.thresholds import Thresholds, severity

_FLUSH_EVERY_S = 2.0
_MAX_BATCH_LINES = 200_000

_LEAP_MPS, _LEAP_M = 5.0, 3.0
PERSON_MARK = "\0"
"""It goes before a person's id in a frame, as a vehicle may have the same one."""

Row = tuple[Any, ...]


def has_jumped(
    before: tuple[float, float], now: tuple[float, float], speed: float, step: float
) -> bool:
    return math.dist(before, now) > (speed + _LEAP_MPS) * step + _LEAP_M


class Frame(NamedTuple):
    """The vehicles on the road after a step, and then the people in junctions."""

    time: float
    names: Sequence[str]
    fronts: Iterable[tuple[float, float]]
    angles: list[float]
    speeds: list[float]
    lanes: list[str]
    chords: list[tuple[int, float, float, float]]
    """The index, angle, length and bulge of each body that its front and angle do not describe."""
    people: int


class Source(NamedTuple):
    """What the recorder may ask of the simulation."""

    identify: Callable[[str], Identity]
    locate: Callable[[str], tuple[float, float]]
    open_trips: Callable[[bool], list[Trip]]
    """The argument says whether to ask for the undeparted too."""
    to_conflict: Callable[[str, Override], tuple[float, float]] = lambda *_: (math.nan, math.nan)


class _Lines:
    """A batch in the making."""

    def __init__(self) -> None:
        self.counts: list[int] = []
        self.slots, self.lanes, self.held = array("q"), array("q"), array("q")
        self.fronts, self.angles, self.speeds = array("d"), array("d"), array("d")
        self.spans: dict[int, list[float]] = {}


class Recorder:
    def __init__(
        self,
        folder: RunFolder | None,
        network: Network,
        watched: set[Junction],
        thresholds: Thresholds,
        clock: tuple[float, float],
        source: Source,
        trajectories: bool,
    ) -> None:
        """`clock` is the time now and the step length. Without a folder, rows are not kept."""
        self.folder, self.thresholds, self.source = folder, thresholds, source
        self.step_length = clock[1]
        self.start = sum(clock)
        """The time of step 0."""
        self.collisions = Collisions(network.left_hand)
        self._traversals = Traversals(network, watched, self.step_length)
        self._encounters = Encounters(self.step_length, thresholds.horizon)
        self._episodes = Episodes(self.step_length, source.locate, source.to_conflict)
        self._clips = Clips(self.start, self.step_length)
        self._lane_numbers = {name: lane.number for name, lane in network.lanes.items()}
        self._lane_names = pa.array(list(network.lanes), pa.string())
        self._lane_numbers[""] = self._traversals.off_road
        areas = ((network.edges[edge][0], one) for one in watched for edge in one.walking_areas)
        self._walking_areas = {lane.number: (lane, junction) for lane, junction in areas}
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._tables: defaultdict[str, list[Any]] = defaultdict(list)
        self._trajectories, self._signals, self._to_earth = (
            trajectories,
            SignalLog(),
            to_earth(network),
        )
        self._trips, self._trip_totals = list[Trip](), TripTotals()
        self._hardest: dict[str, float] = {}
        """The hardest braking on the tracks that have ended, of each trip not yet written."""
        self._mid_step = False
        """Ctrl-C may leave a step half taken in."""
        self._totals = Counter[str]()
        self._streets = dict(sorted((one.id, one.name) for one in watched if one.name))
        self._serious = dict.fromkeys(KINDS, 0)
        self._lines, self._step = _Lines(), 0
        self._latest: list[Row] = []
        self._names: Sequence[str] = ()
        self._slot_of: dict[str, int] = {}
        self._lane_ids: list[str] = []
        self._slots, self._lanes = array("q"), array("q")
        self._load_kernels()
        self._flush_at = wall.monotonic() + _FLUSH_EVERY_S

    def _load_kernels(self) -> None:
        self._measure()
        past, table = self._traversals.history, np.zeros((2, 2))
        load(history.row_past, past, 0, 0, 0.0)
        load(history.steps_back, past, 0, (0, 0), 0.0)
        load(history.copy_track, past, 0, 0, table)
        load(tracks.row_where, table, 0, 0.0)

    def add_step(self, frame: Frame, overrides: Mapping[str, Override], decision: Row) -> None:
        """`decision` is: vehicles watched, verdict, solver calls and decision time."""
        lines, names, self._mid_step = self._lines, frame.names, True
        self._latest = []
        if names != self._names:
            self._regroup(names)
        for name in overrides:
            if name in self._slot_of:
                lines.held.append(len(lines.slots) + self._slots.index(self._slot_of[name]))
        for index, angle, *span in frame.chords:
            frame.angles[index], lines.spans[len(lines.slots) + index] = angle, span
        lines.slots += self._slots
        lines.fronts.fromlist(list(chain.from_iterable(frame.fronts)))
        lines.angles.fromlist(frame.angles)
        lines.speeds.fromlist(frame.speeds)
        if frame.lanes != self._lane_ids:
            self._lane_ids = frame.lanes
            self._lanes = array("q", list(map(self._lane_numbers.__getitem__, frame.lanes)))
        lines.lanes += self._lanes
        lines.counts.append(len(names))
        if over := self._episodes.update(frame.time, overrides, names, frame.speeds):
            self._rows["overrides"] += over
        row = frame.time, len(names) - frame.people, decision[0], len(overrides), *decision[1:]
        self._rows["steps"].append(row)
        due = wall.monotonic() > self._flush_at
        if due or len(lines.counts) >= MAX_BATCH_STEPS or len(lines.slots) > _MAX_BATCH_LINES:
            self._measure()
        self._mid_step = False
        if due:
            self._flush(alive=True)

    def latest_encounters(self) -> list[Row]:
        """Return those that ended in the last step."""
        if self._lines.counts:
            self._measure()
        return self._latest

    def add_trip(self, trip: Trip) -> None:
        self._trips.append(trip)

    def add_error(self, row: Row) -> None:
        self._rows["errors"].append(row)
        self.collisions.add_error(row)

    def add_signal(self, time: float, signal: str, state: str) -> None:
        if self._signals.note(time, signal, state):
            self._rows["signals"].append((time, signal, state))

    def update(self, who: Identity) -> None:
        """Note that a vehicle's type or size has changed."""
        if who.name in self._slot_of and who != self._traversals.who(self._slot_of[who.name]):
            self._measure()
            self._traversals.update(self._slot_of[who.name], who)

    def restart_track(self, name: str) -> None:
        """Note that a vehicle has jumped, so that nothing is read into the way between."""
        if name in self._slot_of:
            self._traversals.remove(self._slot_of.pop(name))
            self._names = ("",)

    def _regroup(self, names: Sequence[str]) -> None:
        slot_of, present = self._slot_of, set(names)
        for name in slot_of.keys() - present:
            self._traversals.remove(slot_of.pop(name))
        for name in sorted(present - slot_of.keys()):
            slot_of[name] = self._traversals.add(self.source.identify(name))
        self._names, self._slots = names, array("q", map(slot_of.__getitem__, names))

    def _measure(self, is_the_end: bool = False) -> None:
        lines, self._lines = self._lines, _Lines()
        count = len(lines.slots)
        held, spans = np.zeros(count), np.zeros((count, 2))
        if lines.spans:
            spans[list(lines.spans)] = list(lines.spans.values())
        held[np.array(lines.held)] = 1.0
        batch = Batch(
            self._step, np.array(lines.counts, np.int64), np.array(lines.slots),
            np.array(lines.fronts).reshape(-1, 2), np.array(lines.angles), spans,
            np.array(lines.speeds), np.array(lines.lanes), held,
        )  # fmt: skip
        self._step += len(lines.counts)
        for number in self._walking_areas.keys() & set(lines.lanes) if self._walking_areas else ():
            there = batch.lanes == number
            batch.fronts[there] = onto_surface(*self._walking_areas[number], batch.fronts[there])
        for hit in self._traversals.take_in(batch):
            time, pair = self._time(hit.step), (hit.a, hit.b)
            self.collisions.add("overlap", time, hit.junction.id, hit.a.front, pair)
        queued = self._traversals.queued() if is_the_end else []
        if is_the_end:
            self._regroup(())
        finished = self._traversals.finished()
        for traversal in finished + queued:
            if not (traversal.who.person or traversal.queued):
                self._add_entry(traversal)
            for encounter in self._encounters.add(traversal):
                self._add_encounter(encounter, traversal.last_step)
        if self._trajectories and finished:
            self._tables["trajectories"].append(self._clips.trajectories(finished))
        if self._trajectories and count:
            whole = self._clips.tracks(batch, self._traversals.who, self._lane_names)
            self._tables["tracks"].append(whole)
        for name, braking in self._traversals.hardest_brakings(only_the_gone=True):
            self._hardest[name] = max(braking, self._hardest.get(name, 0.0))
        self._traversals.forget_the_gone()
        self._encounters.forget_before(self._step)

    def _time(self, step: float) -> float:
        return self.start + step * self.step_length

    def _earth(self, x: float, y: float) -> tuple[float | None, float | None]:
        return self._to_earth(x, y) if self._to_earth else (None, None)

    def _add_entry(self, traversal: Traversal) -> None:
        move, time = traversal.movement, round(self._time(traversal.entered), 3)
        self._rows["entries"].append(
            (time, move.junction.id, traversal.who.name, move.id, move.turn)
        )

    def _contact_in(self, event: Encounter) -> Contact | None:
        """A teleport can end both tracks before the contact shows in them."""
        a, b, junction = event.a, event.b, event.a.movement.junction.id
        span = max(a.first_step, b.first_step), min(a.last_step, b.last_step) + 1.5
        asked = a.who, b.who, junction, (self._time(span[0]), self._time(span[1]))
        may_hide = event.pet < self.step_length and event.kind in ("crossing", "merging")
        unseen = may_hide and not self.collisions.between(*asked)
        if unseen and (touch := touch_on_a_bend(a, b, self.step_length)):
            time, pair = self._time(touch.step), (touch.a, touch.b)
            self.collisions.add("overlap", time, junction, touch.b.front, pair)
        return self.collisions.between(*asked)

    def _add_encounter(self, event: Encounter, now: int) -> None:
        a, b, number = event.a, event.b, self._totals["encounters"]
        if contact := self._contact_in(event):
            event, contact.moves = event.in_contact(), (a.movement, b.movement)
        near = self.thresholds.near_miss(
            event.kind, event.ttc, event.drac, event.pet, event.distance
        )
        gain = event.speeds[1] - event.speeds[0]
        grade = severity(event.kind, event.ttc, event.pet, event.distance, gain)
        if contact and contact.flaw:
            grade = "flaw"
        self._totals["encounters"] += 1
        self._totals["near_misses"] += bool(near)
        self._serious[event.kind] += grade == "serious"
        lights = (self._signals.shown(one.movement, self._time(one.entered)) for one in (a, b))
        self._rows["encounters"].append((
            number, a.movement.junction.id, event.kind, self._time(event.step), *event.place,
            a.who.name, b.who.name, a.who.type, b.who.type, a.movement.id, b.movement.id,
            *event.speeds, event.pet, event.ttc, event.drac, event.distance, event.delta_v,
            event.overridden, near, grade, a.movement.turn, b.movement.turn, event.angle, *lights,
            *self._earth(*event.place),
        ))  # fmt: skip
        if now >= self._step - 2:  # a vehicle that has left was last seen a step ago
            self._latest.append(self._rows["encounters"][-1])
        if self.folder and grade != "flaw" and self._clips.wants(event):
            earlier = [(v.who, v.party.track) for v in self._encounters.recent[a.movement.junction]]
            bystanders = chain(earlier, self._traversals.recent_tracks(now))
            self._tables["clips"].append(self._clips.table(number, event, bystanders))

    def _with_brakings(self, trips: list[Trip]) -> list[Trip]:
        now = dict(self._traversals.hardest_brakings(only_the_gone=False))
        hardest = (max(now.get(t.vehicle, 0.0), self._hardest.get(t.vehicle, 0.0)) for t in trips)
        return [
            trip._replace(hardest_braking=one) for trip, one in zip(trips, hardest, strict=True)
        ]

    def _flush(self, alive: bool) -> None:
        open_trips = self._with_brakings(self.source.open_trips(alive))
        trips, self._trips = self._with_brakings(self._trips), []
        for trip in trips:
            self._hardest.pop(trip.vehicle, None)
        self._trip_totals = self._trip_totals.plus(trips)
        rows, self._rows = self._rows, defaultdict(list)
        rows["trips"] += trips
        self._totals.update(
            {table: len(rows[table]) for table in ("entries", "overrides", "steps", "errors")}
        )
        still_open: dict[str, Sequence[Row]] = {
            "trips": open_trips,
            "overrides": self._episodes.open_rows(),
            "collisions": self.collisions.rows(self._earth),
            "flaws": [(*row, *self._earth(*row[2:4])) for row in self.collisions.flaw_rows()],
        }
        final, unfinished = (
            {table: from_rows(table, own) for table, own in group.items() if own}
            for group in (rows, still_open)
        )
        final |= {table: pa.concat_tables(parts) for table, parts in self._tables.items()}
        self._tables.clear()
        if self.folder:
            figures = self._figures(open_trips, len(still_open["overrides"]))
            self.folder.append(final, unfinished, figures)
        self._flush_at = wall.monotonic() + _FLUSH_EVERY_S

    def _figures(self, open_trips: list[Trip], open_overrides: int) -> dict[str, Any]:
        totals = self._totals
        return {
            "seconds": round(totals["steps"] * self.step_length, 3),
            **self.collisions.figures(),
            "serious_near_misses": sum(self._serious.values()),
            "serious_by_kind": dict(self._serious),
            "near_misses": totals["near_misses"],
            "overrides": totals["overrides"] + open_overrides,
            "encounters": totals["encounters"],
            "errors": totals["errors"],
            "crossings": totals["entries"],
            "streets": self._streets,
            "arrived": self._trip_totals.trips,
            **self._trip_totals.plus(open_trips).figures(),
        }

    def close(self, complete: bool, alive: bool) -> None:
        """If the simulation is not `alive`, nothing more is asked of it."""
        if not self.folder:
            return
        with closing(self.folder.claim):
            if not self._mid_step:
                self._measure(is_the_end=True)
            self._flush(alive)
            self.folder.close(complete)
