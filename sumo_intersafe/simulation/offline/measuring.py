"""Feed floating car data to the recorder, as a live run would."""

import math
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

from sumo_intersafe import __version__
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.reading import root_tag
from sumo_intersafe.recording.chords import Chords
from sumo_intersafe.recording.folder import (
    SUMMARY,
    RunFolder,
    check_folder,
    claim_folder,
    read_summary,
)
from sumo_intersafe.recording.recorder import PERSON_MARK, Frame, Recorder, Source, has_jumped
from sumo_intersafe.recording.traversals import Identity
from sumo_intersafe.recording.trips import Trip
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.offline.checks import Checks
from sumo_intersafe.simulation.offline.fcd import Sighting, scan_fcd
from sumo_intersafe.simulation.offline.sizes import Size, type_sizes
from sumo_intersafe.simulation.running.scenario import Scenario
from sumo_intersafe.thresholds import Thresholds
from sumo_intersafe.writing import Claim, writing

_STEPS_TO_LEARN = 20
"""The step length is the least gap among so many first time steps."""
_LONGEST_STEP_S = 2.0
_AWAY_S = 60.0
"""A vehicle that is back within this time was teleported, or not reported."""
_NO_DECISION = 0, "observed", 0, 0.0


class _Replay:
    def __init__(self, checks: Checks, sizes: dict[str, Size], recorder: "_Opener") -> None:
        self.fcd, self.checks, self.sizes, self._open = checks.fcd, checks, sizes, recorder
        network = checks.network
        self.recorder: Recorder | None = None
        self._chords, self._early = Chords(network), list[tuple[float, list[Sighting]]]()
        self._footways = {
            edge for j in network.junctions.values() for edge in (*j.crossings, *j.walking_areas)
        }
        self._now: dict[str, Sighting] = {}
        self._trips: dict[str, Trip] = {}
        self._away: dict[str, float] = {}
        self._time = self._step = 0.0
        self._lag = 0.0
        """SUMO labels a state with the start of the step that leads to it."""

    def visit(self, time: float, seen: list[Sighting]) -> None:
        if self.recorder:
            self._catch_up(self.recorder, time, seen)
            return
        self._early.append((time, seen))
        if len(self._early) == _STEPS_TO_LEARN:
            self._begin()

    def _begin(self) -> Recorder:
        if len(self._early) < 2:
            raise IntersafeError(f"{self.fcd}: has fewer than two time steps")
        self._step = round(min(b[0] - a[0] for a, b in pairwise(self._early)), 3)
        if not 0 < self._step <= _LONGEST_STEP_S:
            raise IntersafeError(
                f"{self.fcd}: its time steps are {self._step:g} s apart, and near misses need at "
                f"most {_LONGEST_STEP_S:g} s. Write it without --device.fcd.period"
            )
        self._time = self._early[0][0] - self._step
        source = Source(self._identify, lambda _: (math.nan, math.nan), self._open_trips)
        self._lag = self.checks.step_length(self._step)
        self.recorder = self._open(round(self._time + self._lag, 3), self._step, source)
        for time, seen in self._early:
            self._catch_up(self.recorder, time, seen)
        return self.recorder

    def _catch_up(self, recorder: Recorder, time: float, seen: list[Sighting]) -> None:
        steps = (time - self._time) / self._step
        if not (0.5 < steps < 1e7 and abs(steps - round(steps)) < 0.2):
            raise IntersafeError(
                f"{self.fcd}: the time step {time:g} s does not follow {self._time:g} s by steps "
                f"of {self._step:g} s"
            )
        for left in range(round(steps) - 1, -1, -1):
            self._time = time - left * self._step
            self._add_step(recorder, [] if left else seen)

    def _add_step(self, recorder: Recorder, seen: list[Sighting]) -> None:
        cars = [one for one in seen if not one.person]
        people = [one for one in seen if one.person and one.lane in self._footways]
        before, self._now = self._now, {one.name: one for one in cars}
        self._now |= {PERSON_MARK + one.name: one for one in people}
        for name, one in self._now.items():
            self.checks.check(one, before.get(name), self._time)
        self._note_comings_and_goings(recorder, before, cars)
        names, both = list(self._now), cars + people
        if len(names) < len(both):
            raise IntersafeError(f"{self.fcd}: an id is given twice at {self._time:g} s")
        lanes, angles = [one.lane for one in cars], [one.angle for one in both]

        def places(indices: Sequence[int]) -> tuple[list[float], list[float]]:
            return [cars[n].position for n in indices], [cars[n].offset for n in indices]

        chords = self._chords.find(names[: len(cars)], lanes, angles, places)
        frame = Frame(
            round(self._time + self._lag, 3), names, [(one.x, one.y) for one in both], angles,
            [one.speed for one in both], lanes + [f"{one.lane}_0" for one in people], chords,
            len(people),
        )  # fmt: skip
        recorder.add_step(frame, {}, _NO_DECISION)

    def _note_comings_and_goings(
        self, recorder: Recorder, before: dict[str, Sighting], cars: list[Sighting]
    ) -> None:
        for one in cars:
            if (old := before.get(one.name)) is None:
                self._enter(one)
            elif has_jumped((old.x, old.y), (one.x, one.y), max(old.speed, one.speed), self._step):
                recorder.restart_track(one.name)
                self._chords.restart(one.name)
            if old and old.type != one.type:
                who = self._identify(one.name)
                recorder.update(who)
                self._chords.remove(one.name)
                self._chords.add(one.name, who.length, self.sizes[who.type].jointed)
        for name in sorted((before.keys() - self._now.keys()) & self._trips.keys()):
            self._away[name] = self._time
            self._chords.remove(name)
        while self._away and next(iter(self._away.values())) < self._time - _AWAY_S:
            self._arrive(recorder, next(iter(self._away)))

    def _enter(self, one: Sighting) -> None:
        who = self._identify(one.name)
        self._chords.add(one.name, who.length, self.sizes[who.type].jointed)
        self._away.pop(one.name, None)
        trip = Trip(
            one.name, who.type, "unfinished", None, self._time, None, None, None, None, False
        )
        self._trips.setdefault(one.name, trip)

    def _arrive(self, recorder: Recorder, name: str) -> None:
        arrival = round(self._away.pop(name), 3)
        recorder.add_trip(self._trips.pop(name)._replace(status="arrived", arrival=arrival))

    def _identify(self, key: str) -> Identity:
        one = self._now[key]
        kind = one.type.removesuffix(f"@{one.name}")
        if kind not in self.sizes:
            raise IntersafeError(
                f"{self.fcd}: the size of the type {kind!r} is unknown. Give the .sumocfg whose "
                "route or additional files define it"
            )
        size = self.sizes[kind]
        return Identity(one.name, kind, *size[:3], False, one.person, size.bicycle)

    def _open_trips(self, _: bool) -> list[Trip]:
        return list(self._trips.values())

    def finish(self, demand: list[Path]) -> list[str]:
        """Return the caveats."""
        recorder = self.recorder or self._begin()
        for name in list(self._away):
            self._arrive(recorder, name)
        return self.checks.caveats(demand, (self._early[0][0], self._time), self._step)


class _Opener:
    """Makes the run folder, once the data has shown its clock."""

    def __init__(
        self,
        network: Network,
        settings: Settings,
        limits: Thresholds,
        out: Path,
        notes: dict[str, Any],
    ) -> None:
        self.network, self.settings, self.limits, self.out = network, settings, limits, out
        self.watched, self.notes = network.select(settings.junctions), notes

    def __call__(self, begin: float, step: float, source: Source) -> Recorder:
        summary = {
            "begin": begin, "step_length": step, "settings": self.settings.as_plain_values(),
            "thresholds": asdict(self.limits), "horizon": self.limits.horizon, "seconds": 0,
            "versions": {"sumo_intersafe": __version__}, **self.notes,
        }  # fmt: skip
        folder = RunFolder(Claim(self.out), self.network.files, summary)
        return Recorder(
            folder, self.network, self.watched, self.limits, (begin, step), source,
            self.settings.trajectories,
        )  # fmt: skip


def measure_fcd(
    fcd: Path, given: Path, settings: Settings, limits: Thresholds, out: Path, overwrite: bool
) -> dict[str, Any]:
    """Return the run's summary. `given` is the scenario's configuration, or its network."""
    check_folder(out, overwrite)
    networks, demand, options = [given], [], {}
    if root_tag(given) != "net":
        (scenario := Scenario(given)).check()
        networks, options = scenario.files("net-file"), dict(scenario.options)
        demand = scenario.files("additional-files") + scenario.files("route-files")
    network, caveats = read_network(*networks), list[str]()
    notes = {"scenario": given.name, "measured_from": fcd.name, "caveats": caveats}
    with tempfile.TemporaryDirectory() as scratch:  # so that a refusal leaves `out` as it was
        opener = _Opener(network, settings, limits, Path(scratch), notes)
        replay = _Replay(Checks(fcd, network, options), type_sizes(demand), opener)
        scan_fcd(fcd, replay.visit, options)
        caveats += replay.finish(demand)
        assert replay.recorder
        replay.recorder.close(complete=True, alive=False)
        with closing(claim_folder(out, overwrite)), writing(out):
            for path in sorted(Path(scratch).iterdir(), key=lambda path: path.name != SUMMARY):
                shutil.move(path, out / path.name)
    return read_summary(out)
