"""The life of a supervisor, from `attach` to `close`."""

import atexit
import gc
import time as wall
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.acting.overrides import find_overrides
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.running.pilot import Pilot
from sumo_intersafe.simulation.sensing.provenance import files_of
from sumo_intersafe.thresholds import Thresholds

if TYPE_CHECKING:
    from sumo_intersafe.simulation.sensing.probe import Probe

_JUMPS = ("moveTo", "moveToXY")


class Recording(NamedTuple):
    out: Path
    overwrite: bool
    thresholds: Thresholds
    notes: Mapping[str, Any]
    """More entries for the summary."""


class Session:
    """Follows one back end through its steps, the user's commands and reloads."""

    def __init__(
        self, link: Link, settings: Settings, network: Path | None, recording: Recording | None
    ) -> None:
        self.link, self.settings, self._network_file = link, settings, network
        self.pilot: Pilot | None = None
        self.probe: Probe | None = None
        self.closed = self._decided = self._reloaded = False
        self._overrides: dict[str, Override] | None = {}
        self._decision: tuple[Any, ...] = (0, "observed", 0, 0.0)
        link.listen(self)
        try:
            self._start(recording)
        except BaseException:
            link.detach()
            raise
        gc.freeze()  # a collection that scans all the loaded libraries holds a step up for 0.1 s

    def _read_network(self) -> Network:
        if self.link.api.simulation.getOption("mesosim") == "true":
            raise IntersafeError(
                "the simulation is mesoscopic, so vehicles have no positions to supervise; "
                "run it without --mesosim"
            )
        files = [self._network_file] if self._network_file else files_of(self.link, "net-file")
        if not self._network_file and not all(file.exists() for file in files):
            raise IntersafeError(
                f"{files[0]}: SUMO's network is not at this path from here; "
                "say where it is with attach(..., network=PATH)"
            )
        return read_network(*files)

    def _start(self, recording: Recording | None) -> None:
        link, network = self.link, self._read_network()
        supervised = network.select(self.settings.junctions)
        link.step_length = link.api.simulation.getDeltaT()
        if self.settings.policy != "observe":
            self.pilot = Pilot(link, network, supervised, self.settings)
        if recording:
            # Arrow is loaded only for those who record.
            from sumo_intersafe.recording.folder import claim_folder
            from sumo_intersafe.simulation.sensing.probe import Probe

            claim_folder(recording.out, recording.overwrite)
            self.probe = Probe(
                link, network, supervised, self.settings, recording.thresholds, recording.out,
                recording.notes,
            )  # fmt: skip
            atexit.register(self._abandon)

    def _resume(self) -> None:
        self._start(None)
        self._reloaded = False

    @property
    def overrides(self) -> dict[str, Override]:
        if self._overrides is None:
            self._overrides = find_overrides(self.pilot) if self.pilot else {}
        return self._overrides

    def before_step(self) -> None:
        if self._reloaded:
            self._resume()
        if self.pilot and not self._decided:
            self._decided, started = True, wall.perf_counter()
            decision = self.pilot.step()
            if self.probe:
                watched, took = len(self.pilot.observer.by_slot), wall.perf_counter() - started
                self._decision = watched, decision.verdict, decision.solver_calls, took

    def after_step(self) -> None:
        self._decided = False
        acted = self.pilot and (self.pilot.actuator.commands or self.pilot.actuator.urged)
        self._overrides = None if acted else {}
        if self.probe:
            self.probe.record(self.overrides, self._decision)

    def user_command(self, command: str, vehicle: str, values: Sequence[Any]) -> None:
        if self._reloaded:
            self._resume()
        if self.pilot:
            if command == "remove":
                self.pilot.removed.add(vehicle)
            if self._overrides is None:  # judge the last step by the wishes that it had
                self._overrides = find_overrides(self.pilot)
            self.pilot.user_command(command, vehicle, values)
        if self.probe and command in _JUMPS:
            self.probe.restart_track(vehicle)
        elif self.probe and command == "remove":
            self.probe.end_trip(vehicle, self.link.last["getTime"]())

    def before_reload(self) -> None:
        if self.probe:
            raise IntersafeError(
                f"{self.probe.recorder.folder.folder}: a run folder holds one simulation; close() "
                "the supervisor before loading another, and attach again with a new out="
            )
        self._release()
        self._reloaded, self._decided = True, False

    def _release(self) -> None:
        pilot, self.pilot, self._overrides = self.pilot, None, {}
        if pilot:
            pilot.actuator.release_all(self.link.last["getTime"]())

    def before_close(self) -> None:
        try:
            self.close(complete=True)
        finally:
            self.link.guard_next_simulation()

    def _abandon(self) -> None:
        with suppress(IntersafeError):
            self.close(complete=False, alive=False)

    def close(self, complete: bool, alive: bool = True) -> None:
        if self.closed:
            return
        self.closed = True
        atexit.unregister(self._abandon)
        gc.unfreeze()
        self.link.detach()
        alive = alive and self.link.alive()
        try:
            if alive:
                self._release()
        finally:
            if self.probe:
                self.probe.recorder.close(complete and alive and self.link.sound, alive)
