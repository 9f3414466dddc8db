"""Find the people who are at a junction or about to be. The rest are left until they could be."""

import math
from collections import defaultdict
from dataclasses import dataclass

from sumo_intersafe.geometry.footways import Footways, Point, WalkingArea
from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.simulation.backends.link import Link

_NEAR_S = 6.0
"""No vehicle in town takes longer to stop."""
_HASTE = 1.15
"""A step sideways, or on the outside of a bend, takes a person further than its speed."""
_IDLE_S, _LONGEST_REST_S = 1.0, 10.0


@dataclass(eq=False, slots=True)
class Person:
    name: str
    pace: float
    """The most that it covers in a second, m."""
    edge: str = ""
    next_edge: str = ""
    sidewalk: str = ""
    """The last edge that it was seen on outside junctions."""
    junction: Junction | None = None
    place: Point = (0.0, 0.0)
    """Where it was when it was first seen on its way."""

    @property
    def way(self) -> tuple[str, str]:
        """One who meets a red light may turn to another crossing."""
        return self.edge, self.next_edge


class Crowd:
    def __init__(self, link: Link, footways: Footways, margin: float = 0.0) -> None:
        self.link, self.api, self.footways = link, link.person, footways
        self.near: dict[str, Person] = {}
        self.places: list[Point] = []
        """Where each of those is."""
        self.anyone = False
        """Whether the simulation has had a person yet."""
        self._near_s = _NEAR_S + margin
        self._names: tuple[str, ...] = ()
        self._people: dict[str, Person] = {}
        self._due: defaultdict[int, list[Person]] = defaultdict(list)
        self._ways: list[tuple[str, str]] = []
        self._step = 0

    def look(self) -> bool:
        """Bring `near` and `places` up to date, and tell if someone came, went or changed way.

        Call this once a step.
        """
        self._step += 1
        if (names := self.api.getIDList()) != self._names:
            self._regroup(names)
        due, near = self._due.pop(self._step, []), self.near
        ways = [*zip(map(self.api.getRoadID, near), map(self.api.getNextEdge, near), strict=True)]
        if changed := ways != self._ways:
            due += [one for one, way in zip(near.values(), ways, strict=True) if one.way != way]
        for one in due:
            if self._people.get(one.name) is one:
                self._read(one)
        if changed := changed or len(near) != len(ways):
            self._ways = [one.way for one in near.values()]
        self.places = list(map(self.api.getPosition, near))
        return changed

    def _regroup(self, names: tuple[str, ...]) -> None:
        old, self._people, self._names, self.anyone = self._people, {}, names, True
        for name in names:
            if (person := old.pop(name, None)) is None:
                person = Person(name, max(self.api.getMaxSpeed(name), 0.1) * _HASTE)
                self._due[self._step].append(person)
            self._people[name] = person
        for name in old:
            self.near.pop(name, None)

    def _read(self, person: Person) -> None:
        api, name, footways = self.api, person.name, self.footways
        edge, person.place = api.getRoadID(name), api.getPosition(name)
        person.edge, person.next_edge = edge, api.getNextEdge(name)
        person.pace = max(person.pace, api.getSpeed(name) * _HASTE)
        footway, seconds = footways.areas.get(edge) or footways.crossings.get(edge), 0.0
        if not footway:
            person.sidewalk, footway = edge, footways.areas.get(person.next_edge)
            seconds = self._seconds_to(person, footway) if footway else _IDLE_S
        if footway and seconds <= 0:
            person.junction, self.near[name] = footway.junction, person
        else:
            self.near.pop(name, None)
            steps = int(min(seconds, _LONGEST_REST_S) / self.link.step_length)
            self._due[self._step + max(steps, 1)].append(person)

    def _seconds_to(self, person: Person, area: WalkingArea) -> float:
        end = area.sidewalks.get(person.edge, person.place)
        return math.dist(person.place, end) / person.pace - self._near_s
