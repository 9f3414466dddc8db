"""What SUMO's rules of the road make certain about a lawful driver's next step."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from sumo_intersafe.control.model.messages import Lookout, WaitingPlace
from sumo_intersafe.geometry.network import Lane, Movement
from sumo_intersafe.simulation.sensing.departures import Departures
from sumo_intersafe.simulation.sensing.observer import Observer

_GREEN, _PRIORITY, _CLOSED, _STOP_SIGNS, _MINOR = "GgOoM", "GOM", "ruyY", "sw", "m=gos"
_UNKNOWN = "?"
_PHASED = 0, 3, 5
"""The types of signal program that go from phase to phase: static, actuated and delay based."""
_YELLOW_DECEL = 3.0
"""A driver whose `decel` is lower brakes this hard for a light, and so brakes later."""
_SHORT_OF_THE_LINE_M = 0.1
_ROUNDING_MPS = 1e-3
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


class RightOfWay(Lookout):
    def __init__(self, observer: Observer) -> None:
        self.observer, self.link, self.api = observer, observer.link, observer.link.api
        self._programs: dict[tuple[str, str], list[_Phase]] = {}
        self._departures = Departures(self.link)

    def departures(self, within: float) -> set[str]:
        return self._departures.edges(within)

    def forget_programs(self) -> None:
        self._programs.clear()

    def is_green(self, movement: Movement) -> bool:
        state = self.api.trafficlight.getRedYellowGreenState(movement.signal)
        return state[movement.signal_index] in _GREEN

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

    def _coming(self, signal: str, index: int, within: float) -> Iterator[tuple[float, str]]:
        """Yield each letter that a link's light may show so soon, and how soon, in that order."""
        lights = self.api.trafficlight
        yield 0.0, lights.getRedYellowGreenState(signal)[index]
        if (left := lights.getNextSwitch(signal) - self.link.time) > within + 1e-6:
            return
        if not (phases := self._phases(signal)):
            yield max(left, 0.0), _UNKNOWN
            return
        ahead, seen = sorted((left, n) for n in phases[lights.getPhase(signal)].next), set[int]()
        while ahead and ahead[0][0] <= within + 1e-6:
            time, number = heapq.heappop(ahead)
            if number not in seen:
                seen.add(number)
                yield max(time, 0.0), phases[number].state[index]
                for following in phases[number].next:
                    heapq.heappush(ahead, (time + phases[number].least_s, following))

    def opens_in(self, light: tuple[str, int]) -> float:
        """Return the least seconds until a link's light is not red."""
        coming = self._coming(*light, _FORESIGHT_S)
        return next((time for time, letter in coming if letter != "r"), _FORESIGHT_S)

    def is_claimed(self, entry: Lane, crossing: Lane) -> bool:
        """Tell whether a driver keeps those who mind claims off a crossing in the next step."""
        links = self.api.lane.getLinks(entry.id)
        return any(lane == crossing.id and not is_open for lane, _, is_open, *_ in links)

    def _states(self, move: Movement) -> str:
        """Return the letters that a movement's light or sign may show in the next step."""
        if not move.signal:
            return move.state
        return "".join(letter for _, letter in self._coming(move.signal, move.signal_index, 0.0))

    def has_priority(self, movement: Movement) -> bool:
        return all(state in _PRIORITY for state in self._states(movement))

    def waiting_speed(self, slot: int, place: WaitingPlace) -> float:
        vehicle = self.observer.by_slot[slot]
        waits = all(self._waits(vehicle.name, place, s) for s in self._states(place.movement))
        if not waits or vehicle.kind.limits.decel < _YELLOW_DECEL:
            return math.inf
        speed, gap = self.link.ask["getSpeed"](vehicle.name), place.furthest - _SHORT_OF_THE_LINE_M
        return (
            float(self.api.vehicle.getStopSpeed(vehicle.name, speed, max(gap, 0))) + _ROUNDING_MPS
        )

    def _waits(self, name: str, place: WaitingPlace, state: str) -> bool:
        """`state` is that of the movement's stop line."""
        unsighted = place.nearest > place.movement.visibility
        if place.inside:
            return state != _UNKNOWN and (place.has_foe or (unsighted and state in "g=s"))
        if state in _CLOSED or (state in _STOP_SIGNS and not place.has_stopped):
            return True
        if state not in _MINOR or len(place.movement.via) != 1:
            return False
        return unsighted or (place.has_foe and self._is_closed(name, place.movement))

    def _is_closed(self, name: str, move: Movement) -> bool:
        """A foe counts only if it has claimed the way, which it does not before a full exit."""
        links = self.api.vehicle.getNextLinks(name)
        return any(via == move.via[0].id and not is_open for _, _, is_open, _, via, *_ in links)
