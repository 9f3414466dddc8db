"""Tell the controller where each person at a junction is, and which ground it may walk next."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sumo_intersafe.control.records import Walk
from sumo_intersafe.geometry.footways import Crossing, Strip, WalkingArea, strip
from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.rows import Table, table_of
from sumo_intersafe.simulation.sensing.crowd import Crowd, Person
from sumo_intersafe.simulation.sensing.right_of_way import RightOfWay

_CORNER_WIDTH_M = 3.0
"""The way round a corner is a curve, and stays within this strip."""
_MOVING_MPS = 0.1
_LINE_WIDTH_M = 0.8
"""Someone who waits for a gap sets off along a line this wide."""


class _Leg(NamedTuple):
    ground: Strip
    next_to_it: bool
    crossing: Crossing | None
    """The crossing whose light it has yet to pass."""


@dataclass(slots=True)
class _Plan:
    edge: str
    size: tuple[float, float]
    legs: list[_Leg]
    free_since: float
    """When it last moved, or had a light against it."""


class Pedestrians:
    def __init__(self, crowd: Crowd, lights: RightOfWay) -> None:
        self.crowd, self.lights, self.api = crowd, lights, crowd.api
        self._plans: dict[Person, _Plan] = {}
        self._opens: dict[Crossing | None, float] = {}

    def walks(self) -> list[tuple[Junction, Table[Walk]]]:
        self.crowd.look()
        values, plans = defaultdict[Junction, list[float]](list), self._plans
        self._plans, self._opens = {}, {None: 0.0}
        for person in self.crowd.near.values():
            plan = plans.get(person)
            if not plan or plan.edge != person.edge:
                plan = self._plan(person)
            self._plans[person] = plan
            if person.junction and plan.legs:
                values[person.junction] += self._describe(person, plan)
        return [(junction, table_of(Walk, numbers)) for junction, numbers in values.items()]

    def _describe(self, person: Person, plan: _Plan) -> Iterator[float]:
        """Yield the fields of a `Walk` for each leg."""
        angle, now = math.radians(self.api.getAngle(person.name)), self.crowd.link.time
        moving = self.api.getSpeed(person.name) > _MOVING_MPS
        if moving or self._opening(plan.legs[0].crossing):
            plan.free_since = now
        own = *person.place, math.sin(angle), math.cos(angle), *plan.size, person.pace, moving
        for ground, next_to_it, crossing in plan.legs:
            gives_way = bool(crossing and crossing.minor)
            if gives_way and not moving:
                ground = ground.through(person.place, _LINE_WIDTH_M)
            waited = now - plan.free_since
            yield from (*own, waited, *ground, self._opening(crossing), next_to_it, gives_way)

    def _opening(self, crossing: Crossing | None) -> float:
        if crossing and crossing not in self._opens:
            self._opens[crossing] = min(map(self.lights.opens_in, crossing.lights), default=0.0)
        return self._opens[crossing]

    def _plan(self, person: Person) -> _Plan:
        edges = self.api.getEdges(person.name)
        known = edges.count(person.sidewalk) == 1 and edges[-1] != person.sidewalk
        goal = edges[edges.index(person.sidewalk) + 1] if known else ""
        size = self.api.getLength(person.name), self.api.getWidth(person.name)
        legs = list(self._legs(person, goal))
        if not legs and person.edge != person.sidewalk:
            legs = [_Leg(strip(person.place, person.place, 0.0), False, None)]
        return _Plan(person.edge, size, legs, self.crowd.link.time)

    def _legs(self, person: Person, goal: str) -> Iterator[_Leg]:
        """SUMO picks a crossing only on the walking area before it. Until then it may be any."""
        footways = self.crowd.footways
        crossing, ahead = footways.crossings.get(person.edge), footways.areas.get(person.next_edge)
        if area := footways.areas.get(person.edge):
            crossing = footways.crossings.get(person.next_edge)
            if crossing and area in crossing.ends:
                yield _Leg(crossing.walked_from(area), True, crossing)
                yield from _onward(crossing.beyond(area), crossing, goal)
            elif end := area.sidewalks.get(person.next_edge):
                yield _Leg(strip(person.place, end, _CORNER_WIDTH_M), True, None)
        elif ahead and crossing:
            yield _Leg(crossing.walked_from(crossing.beyond(ahead)), True, None)
            yield from _onward(ahead, crossing, goal)
        elif ahead:
            if goal in ahead.sidewalks and person.edge in ahead.sidewalks:
                corner = strip(ahead.sidewalks[person.edge], ahead.sidewalks[goal], _CORNER_WIDTH_M)
                yield _Leg(corner, False, None)
            yield from _onward(ahead, None, goal)


def _onward(area: WalkingArea, came_by: Crossing | None, goal: str) -> Iterator[_Leg]:
    """People take the fewest crossings, but may go the long way round to avoid a red light.

    Where they must give way, they count only once they are on the walking area before it.
    """
    crossings = [one for one in area.crossings if one is not came_by and goal not in area.sidewalks]
    hops = [one.beyond(area).hops_to(goal, one) for one in crossings]
    for crossing, count in zip(crossings, hops, strict=True):
        if crossing.lights or (count == min(hops) and not crossing.minor):
            yield _Leg(crossing.walked_from(area), False, crossing)
