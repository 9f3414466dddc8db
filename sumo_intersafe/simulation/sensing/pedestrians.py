"""Tell the controller where each person at a junction is, and which ground it may walk next."""

import math
from collections import defaultdict
from collections.abc import Iterator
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
_GIVES_WAY_AFTER_S = 3.0
"""One who has stood this long, with no light against it, is waiting for the vehicles."""


class _Leg(NamedTuple):
    ground: Strip
    next_to_it: bool
    crossing: Crossing | None
    """The crossing whose light it has yet to pass."""


class _Plan(NamedTuple):
    edge: str
    size: float
    legs: list[_Leg]


class Pedestrians:
    def __init__(self, crowd: Crowd, lights: RightOfWay) -> None:
        self.crowd, self.lights, self.api = crowd, lights, crowd.api
        self._plans: dict[Person, _Plan] = {}
        self._free_since: dict[Person, float] = {}

    def walks(self) -> list[tuple[Junction, Table[Walk]]]:
        self.crowd.look()
        api, now, values = self.api, self.crowd.link.time, defaultdict[Junction, list[float]](list)
        plans, self._plans, opening = self._plans, {}, dict[Crossing | None, float]({None: 0.0})
        since, self._free_since = self._free_since, {}
        for person in self.crowd.near.values():
            if not person.junction:
                continue
            plan = plans.get(person)
            self._plans[person] = plan = (
                plan if plan and plan.edge == person.edge else self._plan(person)
            )
            angle, moving = (
                math.radians(api.getAngle(person.name)),
                api.getSpeed(person.name) > _MOVING_MPS,
            )
            for leg in plan.legs:
                if leg.crossing and leg.crossing not in opening:
                    opening[leg.crossing] = min(
                        map(self.lights.opens_in, leg.crossing.lights), default=0.0
                    )
            if not (moving or opening[plan.legs[0].crossing]):
                self._free_since[person] = since.get(person, now)
            gives_way = now - self._free_since.get(person, now) > _GIVES_WAY_AFTER_S
            own = (
                *person.place,
                math.sin(angle),
                math.cos(angle),
                plan.size,
                person.pace,
                moving,
                gives_way,
            )
            for ground, next_to_it, crossing in plan.legs:
                values[person.junction] += *own, *ground, opening[crossing], next_to_it
        return [(junction, table_of(Walk, numbers)) for junction, numbers in values.items()]

    def _plan(self, person: Person) -> _Plan:
        edges = self.api.getEdges(person.name)
        known = edges.count(person.sidewalk) == 1 and edges[-1] != person.sidewalk
        goal = edges[edges.index(person.sidewalk) + 1] if known else ""
        size = max(self.api.getLength(person.name), self.api.getWidth(person.name))
        standstill = _Leg(strip(person.place, person.place, 0.0), False, None)
        return _Plan(person.edge, size, list(self._legs(person, goal)) or [standstill])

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
                yield _Leg(strip(person.place, end, _CORNER_WIDTH_M / 2), True, None)
        elif ahead and crossing:
            yield _Leg(crossing.walked_from(crossing.beyond(ahead)), True, None)
            yield from _onward(ahead, crossing, goal)
        elif ahead:
            if goal in ahead.sidewalks and person.edge in ahead.sidewalks:
                corner = strip(ahead.sidewalks[person.edge], ahead.sidewalks[goal], _CORNER_WIDTH_M)
                yield _Leg(corner, False, None)
            yield from _onward(ahead, None, goal)


def _onward(area: WalkingArea, came_by: Crossing | None, goal: str) -> Iterator[_Leg]:
    for crossing in area.crossings if goal not in area.sidewalks else ():
        if crossing is not came_by:
            yield _Leg(crossing.walked_from(area), False, crossing)
