"""Read the traffic lights for the recorder, each when it may have changed."""

from collections.abc import Iterator

from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.simulation.backends.link import Link

_AT_LEAST_EVERY_S = 1.0


def signals_at(link: Link, junctions: set[Junction]) -> list[str]:
    names = {move.signal for junction in junctions for move in junction.movements}
    return sorted(names.intersection(link.api.trafficlight.getIDList()))


class Lights:
    def __init__(self, link: Link, watched: set[Junction]) -> None:
        self.link, self.api = link, link.api.trafficlight
        self._due = dict.fromkeys(signals_at(link, watched), -1.0)
        self._soonest = -1.0

    def changed(self, name: str) -> None:
        if name in self._due:
            self._due[name] = self._soonest = -1.0

    def read(self) -> Iterator[tuple[str, str]]:
        now = self.link.time
        if now > self._soonest:
            for name in [name for name, due in self._due.items() if now > due]:
                self._due[name] = min(self.api.getNextSwitch(name), now + _AT_LEAST_EVERY_S) + 1e-6
                yield name, self.api.getRedYellowGreenState(name)
            self._soonest = min(self._due.values(), default=float("inf"))
