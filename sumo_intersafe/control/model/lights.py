"""What the traffic lights and signs show to each movement."""

from collections import defaultdict

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.messages import UNKNOWN_LIGHT
from sumo_intersafe.geometry.network import Junction, Movement

_GREEN, _PRIORITY = "GgOoM", "GOM"


class Lights:
    def __init__(self, supervised: set[Junction]) -> None:
        self._states: dict[str, tuple[str, ...]] = {}
        self._movements = defaultdict[str, list[Movement]](list)
        for move in (move for junction in supervised for move in junction.movements):
            if move.signal and move.via:
                self._movements[move.signal].append(move)

    def switch(self, signal: str, states: tuple[str, ...], green: Array) -> None:
        """Note a light's new states, also in `World.green`."""
        self._states[signal] = states
        for move in self._movements[signal]:
            green[move.via[0].number] = states[0][move.signal_index] in _GREEN

    def letters(self, move: Movement) -> str:
        """Return SUMO's letter for each state that a movement may have in the coming step."""
        if not move.signal:
            return move.state
        states = self._states.get(move.signal, ())
        return "".join(state[move.signal_index] for state in states) or UNKNOWN_LIGHT

    def has_priority(self, move: Movement) -> bool:
        return all(letter in _PRIORITY for letter in self.letters(move))
