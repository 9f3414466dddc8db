"""Notice vehicles that come, go or change type without a word from SUMO or a call that we see."""

from collections.abc import Iterator

from sumo_intersafe.simulation.backends.calls import Call
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.fleet import has_device
from sumo_intersafe.simulation.sensing.surprises import Surprises


class Census:
    def __init__(self, link: Link, surprises: Surprises) -> None:
        self.link, self.surprises = link, surprises
        self._present = set(link.vehicles())
        self._excused: set[str] = set()
        self._types: dict[str, str] = {}
        shared = int(link.option("num-clients")) > 1
        self._types_drift = shared or link.api.calibrator.getIDCount() > 0

    def excuse(self, name: str) -> None:
        """Note that the user has put a vehicle on the road or taken it off."""
        self._excused.add(name)

    def note_events(self) -> None:
        present, events = self._present, self.link.events
        present.update(events.departed)
        present.difference_update(events.teleporting)
        present.update(events.teleported)
        present.difference_update(events.arrived)
        if events.departed and not self._types_drift:
            self._look_for_devices()

    def take(self) -> Iterator[Call]:
        """Yield the calls that would have made the changes that nobody has announced."""
        link, present, events = self.link, self._present, self.link.events
        if self._excused or link.vehicle_count() != len(present):
            self._present = set(link.vehicles())
            for name in sorted(self._present ^ present):
                if name not in self._excused and name not in events.teleporting:
                    self.surprises.note("unannounced", name, link.time)
                    yield Call("vehicle", "moveTo" if name in self._present else "remove", name, ())
            self._excused.clear()
        if self._types_drift:
            yield from self._retyped()

    def _look_for_devices(self) -> None:
        names = [name for name in self.link.events.departed if name in self._present]
        self._types_drift = any(has_device(self.link.api.vehicle, n, "toc") for n in names)

    def _retyped(self) -> Iterator[Call]:
        names, old = self.link.vehicles(), self._types
        self.link.prefetch(["getTypeID"], names)
        self._types = dict(zip(names, self.link.read("getTypeID", names), strict=True))
        for name, kind in self._types.items():
            if old.get(name, kind) != kind:
                yield Call("vehicle", "setType", name, ())
