"""Where vehicles that SUMO has loaded are about to be inserted."""

from sumo_intersafe.simulation.backends.link import Link


class Departures:
    def __init__(self, link: Link) -> None:
        self.link = link
        self._loaded: dict[str, tuple[float, str]] = {}
        """When and on which edge each is to start."""

    def edges(self, within: float) -> set[str]:
        """Those who are overdue count too. A flow's vehicle is not loaded before it is due."""
        waiting = set(self.link.api.vehicle.getLoadedIDList()).difference(self.link.vehicles())
        self._loaded = {name: self._loaded.get(name) or self._start(name) for name in waiting}
        return {edge for time, edge in self._loaded.values() if time <= self.link.time + within}

    def _start(self, name: str) -> tuple[float, str]:
        api = self.link.api.vehicle
        return self.link.time - api.getDepartDelay(name), api.getRoute(name)[0]
