"""What SUMO's rules of the road make certain about a lawful driver's next step."""

import math
from typing import Any

from sumo_intersafe.control.messages import Lookout, WaitingPlace
from sumo_intersafe.geometry.network import Movement
from sumo_intersafe.simulation.sensing.observer import Observer

_GREEN, _PRIORITY, _CLOSED, _STOP_SIGNS, _MINOR = "GgOoM", "GOM", "ruyY", "sw", "m=gos"
_UNKNOWN = "?"
_PHASED = 0, 3, 5
"""The types of signal program that go from phase to phase: static, actuated and delay based."""
_YELLOW_DECEL = 3.0
"""A driver whose `decel` is lower brakes this hard for a light, and so brakes later."""
_ROLLING_MPS = 1.0
"""A driver who is faster has not made its stop at a sign yet."""
_SHORT_OF_THE_LINE_M = 0.1
_ROUNDING_MPS = 1e-3
_FORESIGHT_S = 12.0


class RightOfWay(Lookout):
    def __init__(self, observer: Observer) -> None:
        self.observer, self.link, self.api = observer, observer.link, observer.link.api
        self._programs: dict[tuple[str, str], Any] = {}

    def forget_programs(self) -> None:
        self._programs.clear()

    def is_green(self, movement: Movement) -> bool:
        state = self.api.trafficlight.getRedYellowGreenState(movement.signal)
        return state[movement.signal_index] in _GREEN

    def states(self, signal: str, index: int, within: float = 0.0) -> str:
        """Return the letters that a link's light may show in the next step, or so much later."""
        lights = self.api.trafficlight
        now = str(lights.getRedYellowGreenState(signal)[index])
        left = self.link.time + within - lights.getNextSwitch(signal)
        if left < -1e-6:
            return now
        key = signal, lights.getProgram(signal)
        if key not in self._programs:
            logics = [one for one in lights.getAllProgramLogics(signal) if one.programID == key[1]]
            phases = logics[0].phases if logics and logics[0].type in _PHASED else ()
            self._programs[key] = [
                (phase.state, min(phase.duration, phase.minDur if phase.minDur > 0 else math.inf),
                 [n for n in phase.next if n >= 0] or [(number + 1) % len(phases)])
                for number, phase in enumerate(phases)
            ]  # fmt: skip
        if not (phases := self._programs[key]):
            return _UNKNOWN
        ahead, seen = [(lights.getPhase(signal), left)], set[int]()
        for phase, time in ahead:
            for number in set(phases[phase][2]) - seen if time > -1e-6 else ():
                seen.add(number)
                ahead.append((number, time - phases[number][1]))
        return now + "".join(phases[number][0][index] for number in seen)

    def opens_in(self, light: tuple[str, int]) -> float:
        """Return the least seconds until a link's light is not red."""
        signal, index = light
        if set(self.states(signal, index, _FORESIGHT_S)) == {"r"}:
            return _FORESIGHT_S
        if self.api.trafficlight.getRedYellowGreenState(signal)[index] != "r":
            return 0.0
        return max(float(self.api.trafficlight.getNextSwitch(signal)) - self.link.time, 0.0)

    def _states(self, move: Movement) -> str:
        return self.states(move.signal, move.signal_index) if move.signal else move.state

    def has_priority(self, movement: Movement) -> bool:
        return all(state in _PRIORITY for state in self._states(movement))

    def waiting_speed(self, slot: int, place: WaitingPlace) -> float:
        vehicle = self.observer.by_slot[slot]
        waits = all(self._waits(vehicle.name, place, s) for s in self._states(place.movement))
        if not waits or vehicle.kind.limits.decel < _YELLOW_DECEL:
            return math.inf
        speed, gap = self.link.ask["getSpeed"](vehicle.name), place.distance - _SHORT_OF_THE_LINE_M
        return (
            float(self.api.vehicle.getStopSpeed(vehicle.name, speed, max(gap, 0))) + _ROUNDING_MPS
        )

    def _waits(self, name: str, place: WaitingPlace, state: str) -> bool:
        """`state` is that of the movement's stop line."""
        unsighted = place.distance > place.movement.visibility
        if place.inside:
            return state != _UNKNOWN and (place.has_foe or (unsighted and state in "g=s"))
        if state in _CLOSED or (
            state in _STOP_SIGNS and self.link.ask["getSpeed"](name) > _ROLLING_MPS
        ):
            return True
        if state not in _MINOR or len(place.movement.via) != 1:
            return False
        return unsighted or (place.has_foe and self._is_closed(name, place.movement))

    def _is_closed(self, name: str, move: Movement) -> bool:
        """A foe counts only if it has claimed the way, which it does not before a full exit."""
        links = self.api.vehicle.getNextLinks(name)
        return any(via == move.via[0].id and not is_open for _, _, is_open, _, via, *_ in links)
