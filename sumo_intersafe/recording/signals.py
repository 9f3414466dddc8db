"""What each traffic light has shown lately."""

from bisect import bisect_right
from collections import defaultdict

from sumo_intersafe.geometry.network import Movement

_KEPT_S = 300.0


class SignalLog:
    def __init__(self) -> None:
        self._changes: defaultdict[str, list[tuple[float, str]]] = defaultdict(list)

    def note(self, time: float, signal: str, state: str) -> bool:
        """Tell whether the state is new."""
        changes = self._changes[signal]
        if changes and changes[-1][1] == state:
            return False
        changes.append((time, state))
        while len(changes) > 1 and changes[1][0] < time - _KEPT_S:
            del changes[0]
        return True

    def shown(self, movement: Movement, time: float) -> str | None:
        changes = self._changes.get(movement.signal, [])
        count = bisect_right(changes, time + 1e-6, key=lambda change: change[0])
        return changes[count - 1][1][movement.signal_index] if count else None
