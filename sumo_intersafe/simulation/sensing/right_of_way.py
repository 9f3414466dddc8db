"""Read the traffic lights, and the links that drivers with right of way have closed."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from sumo_intersafe.control.model.messages import UNKNOWN_LIGHT
from sumo_intersafe.geometry.network import Junction, Lane
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.lights import signals_at

_PHASED = 0, 3, 5
"""The types of signal program that go from phase to phase: static, actuated and delay based."""
_FORESIGHT_S = 12.0
_CAR_M, _PERSON_SPARE_S = 5.0, 2.0
_DOUBT_S = 1.0
"""A person counts a gap from the step before."""
_PATIENT_S = 8.0
"""One who has waited longer may step out before a driver who could still stop."""


class _Phase(NamedTuple):
    state: str
    least_s: float
    next: list[int]


def minds_claims(entry: Lane, crossing: Lane, pace: float, waited: float) -> bool:
    """Tell whether a person needs a longer gap than the one that TraCI tests for.

    That is the gap of a car that goes over the crossing at the speed limit of its entry.
    """
    tested = (crossing.length + _CAR_M) / entry.speed + _DOUBT_S
    return waited < _PATIENT_S and crossing.length / pace + _PERSON_SPARE_S > tested


class RightOfWay:
    def __init__(self, link: Link, supervised: set[Junction]) -> None:
        self.link, self.api = link, link.api
        self._programs: dict[tuple[str, str], list[_Phase]] = {}
        self._signals = signals_at(link, supervised)
        self._states = [""] * len(self._signals)
        self._switches = dict.fromkeys(self._signals, -math.inf)
        """When each light may next switch."""
        self._soonest = -math.inf

    def forget_programs(self) -> None:
        self._programs.clear()
        self._states = [""] * len(self._signals)

    def changed_lights(self) -> list[tuple[str, tuple[str, ...]]]:
        """Return `Snapshot.lights`. A light's program is asked only when it switches, or may."""
        old, now, changed = self._states, self.link.time + 1e-6, []
        self._states = self.link.light_states(self._signals)
        if self._states == old and now < self._soonest:
            return []
        for signal, state, before in zip(self._signals, self._states, old, strict=True):
            if state != before or now >= self._switches[signal]:
                self._switches[signal] = self.api.trafficlight.getNextSwitch(signal)
                changed.append((signal, tuple(state for _, state in self._coming(signal, 0.0))))
        self._soonest = min(self._switches.values(), default=math.inf)
        return changed

    def _phases(self, signal: str) -> list[_Phase]:
        """Return those of a signal's program, or none if it does not go from phase to phase."""
        key = signal, self.api.trafficlight.getProgram(signal)
        if key not in self._programs:
            logics = self.api.trafficlight.getAllProgramLogics(signal)
            phases = next(
                (x.phases for x in logics if x.programID == key[1] and x.type in _PHASED), ()
            )
            self._programs[key] = [
                _Phase(
                    phase.state,
                    min(phase.duration, phase.minDur if phase.minDur > 0 else math.inf),
                    [n for n in phase.next if n >= 0] or [(number + 1) % len(phases)],
                )
                for number, phase in enumerate(phases)
            ]
        return self._programs[key]

    def _coming(self, signal: str, within: float) -> Iterator[tuple[float, str]]:
        """Yield each state that a light may show so soon, and how soon, in that order."""
        lights = self.api.trafficlight
        yield 0.0, (state := lights.getRedYellowGreenState(signal))
        if (left := lights.getNextSwitch(signal) - self.link.time) > within + 1e-6:
            return
        if not (phases := self._phases(signal)):
            yield max(left, 0.0), UNKNOWN_LIGHT * len(state)
            return
        ahead, seen = sorted((left, n) for n in phases[lights.getPhase(signal)].next), set[int]()
        while ahead and ahead[0][0] <= within + 1e-6:
            time, number = heapq.heappop(ahead)
            if number not in seen:
                seen.add(number)
                yield max(time, 0.0), phases[number].state
                for following in phases[number].next:
                    heapq.heappush(ahead, (time + phases[number].least_s, following))

    def opens_in(self, light: tuple[str, int]) -> float:
        """Return the least seconds until a link's light is not red."""
        signal, index = light
        coming = self._coming(signal, _FORESIGHT_S)
        return next((time for time, state in coming if state[index] != "r"), _FORESIGHT_S)

    def is_claimed(self, entry: Lane, crossing: Lane) -> bool:
        """Tell whether a driver keeps those who mind claims off a crossing in the next step."""
        links = self.api.lane.getLinks(entry.id)
        return any(lane == crossing.id and not is_open for lane, _, is_open, *_ in links)

    def closed_links(self, name: str) -> list[str]:
        """Return the first internal lane of each link ahead that a driver may not pass now."""
        links = self.api.vehicle.getNextLinks(name)
        return [via for _, _, is_open, _, via, *_ in links if not is_open]
