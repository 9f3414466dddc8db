"""Put reckless drivers, human errors, warnings and automatic braking into the simulation.

The supervisor learns of a reckless driver, and of a driver's braking for the coming step, as it
would from the user's own commands. It is told nothing of an error.
"""

import math
from collections.abc import Callable

from sumo_intersafe.drivers.assistants import Assistants, Threat
from sumo_intersafe.drivers.blind_spots import BlindSpots
from sumo_intersafe.drivers.braking import Braking
from sumo_intersafe.drivers.mistakes import Mistakes
from sumo_intersafe.drivers.scene import Scene
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.settings import Settings, drawn
from sumo_intersafe.simulation.acting.explanations import Explanation
from sumo_intersafe.simulation.backends.calls import Call
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.radio.losses import DOWN, Losses
from sumo_intersafe.simulation.sensing.vehicles import DEFAULT_MODES, MAX_DECEL, SAFE_SPEED

RECKLESS_MODE = 39
"""Follows its leader, but ignores right of way, foes and red lights."""
_SPEED_COMMANDS = "setSpeed", "slowDown", "setAcceleration"
_ROUTE_CHECK_S = 1.0


class Drivers:
    def __init__(
        self,
        link: Link,
        network: Network,
        junctions: set[Junction],
        settings: Settings,
        tell: Callable[[Call], None],
    ) -> None:
        self.link, self.settings, self._tell = link, settings, tell
        self._new, self._routes_due = list(link.vehicles()), -math.inf
        self._modes: dict[str, int] = {}
        """The speed modes that are not the default."""
        self._wishes: dict[str, float] = {}
        """The user's standing speeds; negative after a passing command."""
        self._scene = Scene(link.api, network, junctions)
        self._braking, self.blind_spots = (
            Braking(self._scene, link.step_length),
            BlindSpots(link.api),
        )
        self.mistakes = Mistakes(
            self._scene, self._braking, settings.error_chances(), settings.seed, self._is_human
        )
        self._assistants, self._losses = None, Losses(settings, link.step_length)
        if settings.policy in ("warn", "aeb"):
            cause, ttc = (
                ("aeb", settings.aeb_ttc)
                if settings.policy == "aeb"
                else ("warning", settings.warn_ttc)
            )
            latency = settings.latency_steps(link.step_length) * link.step_length
            self._assistants = Assistants(
                self._scene, self._braking, cause, ttc, self._hears, latency
            )
        self._is_active = bool(self._assistants or any(settings.error_chances().values()))
        self._speeds: dict[str, float] = {}
        self._threats: dict[str, Threat] = {}
        self._warned: list[Threat] = []
        for name in self._new if self._is_active else ():
            if (mode := link.api.vehicle.getSpeedMode(name)) != DEFAULT_MODES[0]:
                self._modes[name] = mode

    def _hears(self, name: str) -> bool:
        """Over an imperfect radio, a threat is known only from the foe's message."""
        return self.settings.equips(name) and not self._losses.is_lost(name, DOWN, self.link.time)

    def _is_human(self, name: str) -> bool:
        commanded = name in self._modes or name in self._wishes
        return not (commanded or self.blind_spots.ignores_someone_anyway(name))

    def _command(self, function: str, name: str, *values: float) -> None:
        getattr(self.link.api.vehicle, function)(name, *values)
        self._tell(Call("vehicle", function, name, values))

    def after_call(self, call: Call) -> None:
        if call.domain != "vehicle":
            return
        name = call.target
        if call.function == "remove":
            self._forget(name)
        elif call.function == "setSpeedMode":
            self._modes[name] = int(call.values[0])
            if self._modes[name] == DEFAULT_MODES[0] and name not in self._new:
                del self._modes[name]
        elif call.function == "setSpeed" and call.values[0] < 0:
            self._wishes.pop(name, None)
        elif call.function in _SPEED_COMMANDS:
            self._wishes[name] = call.values[0] if call.function == "setSpeed" else -1.0

    def _forget(self, name: str) -> None:
        for own in self._modes, self._wishes, self._speeds, self._threats, self._braking.reactions:
            own.pop(name, None)
        self._new = [other for other in self._new if other != name]
        self._scene.next_step([name])
        self.mistakes.forget(name)
        self.blind_spots.forget(name)

    def before_step(self) -> None:
        now, settings, (new, self._new) = self.link.time, self.settings, (self._new, [])
        for name in new:
            if name not in self._modes and drawn(settings.reckless, settings.seed, name):
                self._command("setSpeedMode", name, RECKLESS_MODE)
                self._modes[name] = RECKLESS_MODE
            elif self._modes.get(name) == DEFAULT_MODES[0]:
                del self._modes[name]
        if not self._is_active:
            return
        self._scene.next_step(())
        if now >= self._routes_due:
            self._routes_due, new = now + _ROUTE_CHECK_S, list(self.link.vehicles())
        for name in new if settings.errors else ():
            self.mistakes.plan(name)
        mistakes = list(self.mistakes.under_way(now))
        self._warned = self._assistants.act(now) if self._assistants else []
        self._threats |= {threat.own.name: threat for threat in self._warned}
        self._brake(self._braking.speeds(now))
        self.blind_spots.enforce(*self.mistakes.blind_spots(mistakes))

    def _brake(self, speeds: dict[str, float]) -> None:
        """The speeds are exact. With only its limit lifted, SUMO could brake harder than can be."""
        for name in sorted(speeds.keys() ^ self._speeds.keys()):
            own = self._modes.get(name, DEFAULT_MODES[0])
            self._command(
                "setSpeedMode", name, own & ~(SAFE_SPEED | MAX_DECEL) if name in speeds else own
            )
            if name not in speeds and self._wishes.get(name, -1) >= 0:
                self._command("setSpeed", name, self._wishes[name])
        for name, speed in speeds.items():
            self._command("slowDown", name, speed, 0.0)
        self._speeds = speeds

    def after_step(self) -> dict[str, Override]:
        """Return what warnings and automatic braking did."""
        events, found = self.link.events, {}
        self._new += events.departed
        for own, foe, junction, _ in self._warned if self.settings.policy == "warn" else ():
            found[own.name] = Override(
                "warn", own.speed, own.speed, "warning", foe.name, junction.id, None
            )
        for name, speed in self._speeds.items():
            reaction, before = self._braking.reactions[name], self._scene.vehicle(name)
            if reaction.cause and before:
                why = reaction.cause, reaction.foe.name, reaction.junction.id
                found[name] = Override("brake", before.speed, speed, *why, None)
        for name in events.arrived:
            found.pop(name, None)
            self._forget(name)
        return found

    def to_conflict(self, name: str, _: Override) -> tuple[float, float]:
        threat = self._threats.get(name)
        return (threat.own.speed * threat.ttc, threat.ttc) if threat else (math.nan, math.nan)

    def explain(self, name: str, override: Override) -> Explanation:
        distance, ttc = self.to_conflict(name, override)
        done = "braked automatically" if override.cause == "aeb" else "was warned"
        sentence = (
            f"{name} {done} at junction {override.junction}, because it was {ttc:.1f} s from a "
            f"collision with {override.other}."
        )
        return Explanation(
            name,
            override.action,
            override.cause,
            override.other,
            None,
            "brake",
            distance,
            None,
            sentence,
        )

    def release(self) -> None:
        self._brake({})
        self.blind_spots.enforce({}, set())
