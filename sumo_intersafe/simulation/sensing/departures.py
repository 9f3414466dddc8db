"""Where vehicles that SUMO has loaded are about to be inserted."""

import math

from sumo_intersafe.control.model.messages import DEPARTURES_S
from sumo_intersafe.simulation.backends.link import Link

_PERIOD_S = 1.0


class Departures:
    def __init__(self, link: Link) -> None:
        self.link, self._due = link, -math.inf
        self._loaded: dict[str, tuple[float, str]] = {}
        """When and on which edge each is to start."""

    def edges(self) -> set[str] | None:
        """Return `Snapshot.departures`, which is read once a second.

        Overdue vehicles count too. A flow's vehicle is not loaded before it is due.
        """
        if (now := self.link.time) < self._due:
            return None
        self._due = now + _PERIOD_S - 1e-6
        waiting = set(self.link.api.vehicle.getLoadedIDList()).difference(self.link.vehicles())
        self._loaded = {name: self._loaded.get(name) or self._start(name) for name in waiting}
        return {edge for time, edge in self._loaded.values() if time <= now + DEPARTURES_S}

    def _start(self, name: str) -> tuple[float, str]:
        api = self.link.api.vehicle
        return self.link.time - api.getDepartDelay(name), api.getRoute(name)[0]
