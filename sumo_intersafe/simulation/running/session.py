"""The life of a supervisor, from `attach` to `close`."""

import atexit
import time as wall
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sumo_intersafe.alerts import Alerts
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.settings import UNSHIELDED, Settings
from sumo_intersafe.simulation.acting.explanations import Explanation
from sumo_intersafe.simulation.acting.overrides import Witness
from sumo_intersafe.simulation.backends.calls import MOVES, Call
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.running.drivers import Drivers
from sumo_intersafe.simulation.running.pilot import Pilot
from sumo_intersafe.simulation.running.safe_speeds import SafeSpeeds
from sumo_intersafe.simulation.sensing.census import Census
from sumo_intersafe.simulation.sensing.roads import running_network
from sumo_intersafe.simulation.sensing.surprises import Surprises
from sumo_intersafe.thresholds import PRESETS, Thresholds
from sumo_intersafe.writing import Claim

if TYPE_CHECKING:
    from sumo_intersafe.simulation.sensing.probe import Probe


class Recording(NamedTuple):
    out: Path
    overwrite: bool
    notes: Mapping[str, Any]
    """More entries for the summary."""


class Totals(NamedTuple):
    """Sums over all steps since `attach`."""

    overrides: int = 0
    """One for each vehicle in each step in which it was overridden."""
    cost: float = 0.0
    """The sum of their differences between wanted and allowed speed, in m/s."""


class Session:
    """Follows one back end through its steps, the user's calls and reloads."""

    def __init__(
        self,
        link: Link,
        settings: Settings,
        network: Path | None,
        recording: Recording | None,
        thresholds: Thresholds = PRESETS["ssm"],
    ) -> None:
        self.link, self.settings, self._network_file = link, settings, network
        self.thresholds, self._out = thresholds, recording.out if recording else None
        self.pilot: Pilot | None = None
        self.drivers: Drivers | None = None
        self._safe_speeds: SafeSpeeds | None = None
        self._explained: dict[str, Explanation] = {}
        self.probe: Probe | None = None
        self.closed = self._reloaded = False
        self.overrides: dict[str, Override] = {}
        self.totals, self.surprises, self.alerts = Totals(), Surprises(), Alerts()
        self.watcher: Callable[[Mapping[str, Override]], None] | None = None
        """Told the overrides of each step that has some."""
        self._decision: tuple[Any, ...] = (0, "observed", 0, 0.0)
        link.listen(self)
        try:
            self._start(recording)
        except BaseException:
            link.detach()
            raise

    def _start(self, recording: Recording | None) -> None:
        link, settings, self._reloaded = self.link, self.settings, False
        self.network = network = running_network(link, self._network_file)
        self._supervised = supervised = network.select(settings.junctions)
        self._census = Census(link, self.surprises)
        if recording:
            # Arrow is loaded only for those who record.
            from sumo_intersafe.recording.folder import check_folder

            check_folder(recording.out, recording.overwrite)
        if settings.reckless or settings.errors or settings.policy in ("warn", "aeb"):
            self.drivers = Drivers(link, network, supervised, settings, self._tell_pilot)
        if settings.policy not in UNSHIELDED:
            self.pilot = Pilot(link, network, supervised, settings, self.surprises, self.alerts)
            self._safe_speeds = SafeSpeeds(self.pilot)
            if self.drivers:
                self.pilot.fleet.concealed = self.drivers.blind_spots.altered
        if recording:
            from sumo_intersafe.recording.folder import claim_folder

            counts = {"surprises": self.surprises.counts, "alerts": self.alerts.counts}
            notes = {**recording.notes, **counts}
            with ExitStack() as on_failure:
                claim = claim_folder(recording.out, recording.overwrite)
                on_failure.callback(claim.close)
                self._measure(claim, notes)
                on_failure.pop_all()
            atexit.register(self._abandon)

    def _measure(self, claim: Claim | None, notes: Mapping[str, Any]) -> None:
        from sumo_intersafe.simulation.sensing.probe import Probe

        def to_conflict(name: str, override: Override) -> tuple[float, float]:
            return self._witness().to_conflict(name, override)

        self.probe = Probe(
            self.link, self.network, self._supervised, self.settings, self.thresholds, claim, notes,
            to_conflict,
        )  # fmt: skip

    def _witness(self) -> Witness | Drivers:
        """Return whoever made the overrides."""
        found = self.pilot.witness if self.pilot else self.drivers
        assert found
        return found

    def _tell_pilot(self, call: Call) -> None:
        if self.pilot:
            self.pilot.after_call(call)

    def _catch_up(self) -> None:
        if self.closed:
            raise IntersafeError("the supervisor is closed")
        if self._reloaded:
            self._start(None)
        for call in self._census.take():
            self._pass_on(call)

    def latest_encounters(self) -> list[tuple[Any, ...]]:
        """Without a run folder, measuring begins when this is first asked."""
        if not self.probe:
            self._catch_up()
            self._measure(None, {})
        assert self.probe
        return self.probe.recorder.latest_encounters()

    def explain(self, name: str) -> Explanation | None:
        if name in self.overrides and name not in self._explained:
            self._explained[name] = self._witness().explain(name, self.overrides[name])
        return self._explained.get(name)

    def safe_speeds(self, name: str) -> tuple[float, float]:
        self._catch_up()
        try:
            top = self.link.api.vehicle.getMaxSpeed(name)
        except self.link.error as error:
            self.link.raise_unless_gone(error, name)
            raise IntersafeError(f"there is no vehicle {name!r}") from None
        for overridden in self.overrides:  # looking ahead replaces what explains them
            self.explain(overridden)
        return self._safe_speeds.of(name) if self._safe_speeds else (0.0, top)

    def before_step(self) -> None:
        self._catch_up()
        if self.drivers:
            self.drivers.before_step()
        if self.pilot:
            started = wall.perf_counter()
            decision = self.pilot.step()
            if self.probe:
                watched, took = len(self.pilot.observer.by_slot), wall.perf_counter() - started
                self._decision = watched, decision.verdict, decision.solver_calls, took

    def after_step(self) -> None:
        self._census.note_events()
        self._explained = {}
        self.overrides = self.drivers.after_step() if self.drivers else {}
        if self.pilot:
            self.overrides = self.pilot.after_step()
        while self.drivers and self.drivers.mistakes.rows:
            row = self.drivers.mistakes.rows.pop(0)
            if self.probe:
                self.probe.recorder.add_error(row)
        if self.overrides:
            cost = sum(abs(one.wanted - one.allowed) for one in self.overrides.values())
            count = self.totals.overrides + len(self.overrides)
            self.totals = Totals(count, self.totals.cost + cost)
            if self.watcher:
                self.watcher(self.overrides)
        if self.probe:
            self.probe.record(self.overrides, self._decision)

    def after_call(self, call: Call) -> None:
        if self._reloaded:
            self._start(None)
        if call.domain == "vehicle" and call.function in MOVES:
            self._census.excuse(call.target)
        self._pass_on(call)

    def _pass_on(self, call: Call) -> None:
        self._tell_pilot(call)
        if self.drivers:
            self.drivers.after_call(call)
        if self.probe:
            self.probe.after_call(call)

    def before_reload(self) -> None:
        if self._out:
            raise IntersafeError(
                f"{self._out}: a run folder holds one simulation; close() "
                "the supervisor before loading another, and attach again with a new out="
            )
        self._release()
        self._reloaded, self.probe = True, None

    def _release(self) -> None:
        drivers, self.drivers = self.drivers, None
        if drivers:
            drivers.release()
        pilot, self.pilot, self.overrides = self.pilot, None, {}
        if pilot:
            pilot.release()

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
        self.link.detach()
        alive = alive and self.link.alive()
        try:
            if alive:
                self._release()
            if alive and complete:
                self.link.check_clock()
        finally:
            if self.probe:
                self.probe.recorder.close(complete and alive and self.link.sound, alive)
