"""Turn what the simulation shows, step by step, into the rows of a run folder."""

import time as wall
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from sumo_intersafe.compiled import load
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.recording import history, tracks
from sumo_intersafe.recording.clips import Clips
from sumo_intersafe.recording.collisions import Collisions
from sumo_intersafe.recording.encounters import Encounter, Encounters
from sumo_intersafe.recording.episodes import Episodes, Override
from sumo_intersafe.recording.folder import RunFolder
from sumo_intersafe.recording.history import Batch
from sumo_intersafe.recording.tables import from_rows
from sumo_intersafe.recording.traversals import MAX_BATCH_STEPS, Identity, Traversals
from sumo_intersafe.thresholds import Thresholds

_FLUSH_EVERY_S = 2.0
_MAX_BATCH_LINES = 200_000

Row = tuple[Any, ...]


class Frame(NamedTuple):
    """The vehicles on the road after a step."""

    time: float
    names: Sequence[str]
    fronts: Iterable[tuple[float, float]]
    angles: list[float]
    speeds: list[float]
    lanes: list[str]
    chords: list[tuple[int, float, float, float]]
    """The index, angle, length and bulge of each body that its front and angle do not describe."""


class Source(NamedTuple):
    """What the recorder may ask of the simulation."""

    identify: Callable[[str], Identity]
    locate: Callable[[str], tuple[float, float]]
    open_trips: Callable[[bool], list[Row]]
    """The argument says whether to ask for the undeparted too."""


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
        folder: RunFolder,
        network: Network,
        watched: set[Junction],
        thresholds: Thresholds,
        clock: tuple[float, float],
        source: Source,
    ) -> None:
        """`clock` is the time now and the step length."""
        self.folder, self.thresholds, self.source = folder, thresholds, source
        self.step_length = clock[1]
        self.start = sum(clock)
        """The time of step 0."""
        self.collisions = Collisions()
        self._traversals = Traversals(network, watched, self.step_length)
        self._encounters = Encounters(self.step_length, thresholds.horizon)
        self._episodes = Episodes(self.step_length, source.locate)
        self._clips = Clips(self.start, self.step_length)
        self._lane_numbers = {name: lane.number for name, lane in network.lanes.items()}
        self._lane_numbers[""] = self._traversals.off_road
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._new_clips: list[Any] = []
        self._mid_step = False
        """Ctrl-C may leave a step half taken in."""
        self._totals = Counter[str]()
        self._delay = self._worst_delay = 0.0
        self._lines, self._step = _Lines(), 0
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
        if over := self._episodes.update(frame.time, overrides):
            self._rows["overrides"] += over
        row = frame.time, len(names), decision[0], len(overrides), *decision[1:]
        self._rows["steps"].append(row)
        due = wall.monotonic() > self._flush_at
        if due or len(lines.counts) >= MAX_BATCH_STEPS or len(lines.slots) > _MAX_BATCH_LINES:
            self._measure()
        self._mid_step = False
        if due:
            self._flush(alive=True)

    def add_trip(self, row: Row) -> None:
        self._rows["trips"].append(row)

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

    def _measure(self) -> None:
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
        for hit in self._traversals.take_in(batch):
            time = self.start + hit.step * self.step_length
            pair = hit.a, hit.b
            self.collisions.add("overlap", time, hit.junction.id, hit.place, pair, hit.speeds)
        for traversal in self._traversals.finished():
            self._totals["crossings"] += 1
            for encounter in self._encounters.add(traversal):
                self._add_encounter(encounter, traversal.last_step)
        self._traversals.forget_the_gone()
        self._encounters.forget_before(self._step)

    def _add_encounter(self, event: Encounter, now: int) -> None:
        a, b, number = event.a, event.b, self._totals["encounters"]
        near = self.thresholds.near_miss(
            event.kind, event.ttc, event.drac, event.pet, event.distance
        )
        self._totals["encounters"] += 1
        self._totals["near_misses"] += near
        self._rows["encounters"].append((
            number, a.movement.junction.id, event.kind, self.start + event.step * self.step_length,
            *event.place, a.who.name, b.who.name, a.who.type, b.who.type, a.movement.id,
            b.movement.id, *event.speeds, event.pet, event.ttc, event.drac, event.distance,
            event.delta_v, event.overridden, near,
        ))  # fmt: skip
        if self._clips.wants(event):
            earlier = [(v.who, v.party.track) for v in self._encounters.recent[a.movement.junction]]
            bystanders = chain(earlier, self._traversals.recent_tracks(now))
            self._new_clips.append(self._clips.table(number, event, bystanders))

    def _flush(self, alive: bool) -> None:
        open_trips = self.source.open_trips(alive)
        rows, self._rows = self._rows, defaultdict(list)
        self._totals.update({table: len(rows[table]) for table in ("trips", "overrides", "steps")})
        for trip in rows["trips"]:
            self._delay, self._worst_delay = self._delay + trip[7], max(self._worst_delay, trip[7])
            self._totals["teleports"] += trip[8]
        still_open = {
            "trips": open_trips,
            "overrides": self._episodes.open_rows(),
            "collisions": self.collisions.rows(),
        }
        final, unfinished = (
            {table: from_rows(table, own) for table, own in group.items() if own}
            for group in (rows, still_open)
        )
        if self._new_clips:
            final["clips"], self._new_clips = pa.concat_tables(self._new_clips), []
        self.folder.append(final, unfinished, self._figures(still_open))
        self._flush_at = wall.monotonic() + _FLUSH_EVERY_S

    def _figures(self, still_open: Mapping[str, list[Row]]) -> dict[str, Any]:
        totals, delays = self._totals, [trip[7] for trip in still_open["trips"]]
        at_junctions = sum(row[1] is not None for row in still_open["collisions"])
        trips = totals["trips"] + len(delays)
        return {
            "seconds": round(totals["steps"] * self.step_length, 3),
            "collisions": at_junctions,
            "other_collisions": len(still_open["collisions"]) - at_junctions,
            "near_misses": totals["near_misses"],
            "overrides": totals["overrides"] + len(still_open["overrides"]),
            "encounters": totals["encounters"],
            "crossings": totals["crossings"],
            "trips": trips,
            "arrived": totals["trips"],
            "teleports": totals["teleports"] + sum(trip[8] for trip in still_open["trips"]),
            "mean_delay": round((self._delay + sum(delays)) / max(trips, 1), 3),
            "worst_delay": round(max([self._worst_delay, *delays]), 3),
        }

    def close(self, complete: bool, alive: bool) -> None:
        """If the simulation is not `alive`, nothing more is asked of it."""
        if not self._mid_step:
            self._regroup(())
            self._measure()
        self._flush(alive)
        self.folder.close(complete)
