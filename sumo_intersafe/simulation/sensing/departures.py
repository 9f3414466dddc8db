"""Where vehicles that SUMO has loaded are about to be inserted."""

import math
from itertools import takewhile

from sumo_intersafe.control.model.messages import DEPARTURES_S
from sumo_intersafe.simulation.backends.link import Link

_PERIOD_S = 1.0
_BACKSTOP_S = 30.0
"""Nothing announces that SUMO has given up on a departure, so the list is read this often."""


class Departures:
    def __init__(self, link: Link) -> None:
        self.link, self._due, self._listed_at, self._total = link, -math.inf, -math.inf, ""
        self._waiting: dict[str, tuple[float, str]] = {}
        """When and on which edge each is to start, soonest first."""
        self._edges: set[str] = set()

    def edges(self) -> set[str] | None:
        """Return `Snapshot.departures`, which is worked out once a second.

        Overdue vehicles count too. A flow's vehicle is not loaded before it is due.
        """
        for name in self.link.events.departed:
            self._waiting.pop(name, None)
        if (now := self.link.time) < self._due:
            return None
        self._due = now + _PERIOD_S - 1e-6
        total = self.link.api.simulation.getParameter("", "stats.vehicles.loaded")
        if total != self._total or now > self._listed_at + _BACKSTOP_S:
            self._total, self._listed_at = total, now
            names = set(self.link.api.vehicle.getLoadedIDList()).difference(self.link.vehicles())
            starts = ((self._waiting.get(name) or self._start(name), name) for name in names)
            self._waiting = {name: start for start, name in sorted(starts)}
        soon = takewhile(lambda start: start[0] <= now + DEPARTURES_S, self._waiting.values())
        old, self._edges = self._edges, {edge for _, edge in soon}
        return None if self._edges == old else self._edges

    def _start(self, name: str) -> tuple[float, str]:
        api = self.link.api.vehicle
        return self.link.time - api.getDepartDelay(name), api.getRoute(name)[0]
