"""Tell the controller where each person at a junction is, and which ground it may walk next."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.messages import Walks
from sumo_intersafe.control.model.records import Walk
from sumo_intersafe.geometry.footways import Crossing, Point, Strip, WalkingArea, is_ruled, strip
from sumo_intersafe.geometry.network import Junction, Lane
from sumo_intersafe.simulation.sensing.crowd import Crowd, Person
from sumo_intersafe.simulation.sensing.right_of_way import RightOfWay, minds_claims

_CORNER_WIDTH_M = 3.0
"""The way round a corner is a curve, and stays within this strip."""
_SWERVE = 0.75
"""Of a walking area's width."""
_KINK_M = 1.0
"""At a kink in its path, someone jumps this far. Only one who looks out is stopped in time."""
_FIELDS = len(Walk.__annotations__)
_ANGLE, _MOVING, _WAITED, _OPENS, _PACE, _LEAP, _SHUT, _OPEN, _NUMBER = map(
    list(Walk.__annotations__).index,
    ("angle", "moving", "waited", "opens", "pace", "leap", "is_shut", "is_open", "number"),
)
_NEVER_S = 1e6
_STEPS_TO_TURN = 2.5
"""One who has not turned to a crossing this long after its light went green is not going to."""


class _Leg(NamedTuple):
    ground: Strip
    is_crossing: bool
    next_to_it: bool
    crossing: Crossing | None
    """The crossing whose light it has yet to pass."""
    instead: bool = False
    """It may turn to this crossing as the light changes, and SUMO then puts it there at once."""
    swerves: float = 0.0
    """How far it may be flung sideways where its path bends sharply, m."""


@dataclass(slots=True)
class _Plan:
    way: tuple[str, str]
    rows: Array
    legs: list[_Leg]
    """One for each row."""


class Pedestrians:
    """Keeps one table of `Walk` rows. It is laid out anew only when someone has changed way."""

    def __init__(self, crowd: Crowd, lights: RightOfWay) -> None:
        self.crowd, self.lights, self.api = crowd, lights, crowd.api
        self._plans: dict[Person, _Plan] = {}
        self._names: list[str] = []
        self._rows, self._owners = np.zeros((0, _FIELDS)), np.zeros(0, np.int64)
        self._junctions: tuple[tuple[Junction, int, int], ...] = ()
        self._numbers = count()
        self._signalled: dict[Crossing, list[int]] = {}
        """The rows that wait for each crossing's light."""
        self._minor: dict[tuple[Lane, Lane], list[int]] = {}
        """The rows that are next to a crossing and give way there, by its entry and its lane."""
        self._leaps: list[tuple[int, _Leg]] = []
        """The rows of those who have turned to another crossing, or may."""
        self._swerves: list[tuple[int, float]] = []
        self._last_red: dict[Crossing, float] = {}

    def walks(self) -> Walks | None:
        if self.crowd.look():
            self._lay_out()
        if not self._junctions:
            return None
        self._update()
        return Walks(self._rows.copy(), self._junctions)

    def _update(self) -> None:
        rows, names, now = self._rows, self._names, self.crowd.link.time
        values = [*chain.from_iterable(self.crowd.places)]
        rows[:, :_ANGLE] = np.array(values).reshape(-1, 2)[self._owners]
        rows[:, _ANGLE] = np.array([*map(self.api.getAngle, names)])[self._owners]
        rows[:, _WAITED] = np.array([*map(self.api.getWaitingTime, names)])[self._owners]
        rows[:, _MOVING] = rows[:, _WAITED] == 0
        for crossing, own in self._signalled.items():
            if opens := min(map(self.lights.opens_in, crossing.lights)):
                self._last_red[crossing] = now
            green_for = now - self._last_red.get(crossing, -math.inf)
            for row in own:
                rows[row, _OPENS], rows[row, _WAITED] = opens, min(rows[row, _WAITED], green_for)
        for lanes, own in self._minor.items():
            claimed = self.lights.is_claimed(*lanes)
            for row in own:
                minds = claimed and minds_claims(*lanes, rows[row, _PACE], rows[row, _WAITED])
                rows[row, _SHUT], rows[row, _OPEN] = minds, not claimed
        for row, metres in self._swerves:
            rows[row, _LEAP] = metres * rows[row, _MOVING]
        turning = _STEPS_TO_TURN * self.crowd.link.step_length
        for row, leg in self._leaps:
            rows[row, _LEAP] = math.dist(rows[row, :_ANGLE], leg.ground[:2])
            changing = leg.crossing and now - self._last_red.get(leg.crossing, -math.inf) < turning
            if not (leg.next_to_it or (changing and not rows[row, _MOVING])):
                rows[row, _OPENS] = _NEVER_S

    def _lay_out(self) -> None:
        old, self._plans = self._plans, {}
        by_junction = defaultdict[Junction, list[tuple[int, _Plan]]](list)
        for index, person in enumerate(self.crowd.near.values()):
            plan = old.get(person)
            if not plan or plan.way != person.way:
                plan = self._plan(person, has_turned=bool(plan and plan.way[0] == person.edge))
            self._plans[person] = plan
            if person.junction and len(plan.rows):
                by_junction[person.junction].append((index, plan))
        plans = [*chain.from_iterable(by_junction.values())]
        self._names, self._junctions, self._signalled = list(self.crowd.near), (), {}
        self._minor, self._leaps, self._swerves = {}, [], []
        self._rows = rows = np.concatenate([self._rows[:0], *(plan.rows for _, plan in plans)])
        self._owners = np.array([index for index, plan in plans for _ in plan.legs], np.int64)
        end = 0
        for junction, own in by_junction.items():
            start = end
            for _, plan in own:
                for leg in plan.legs:
                    if leg.crossing and leg.crossing.lights:
                        self._signalled.setdefault(leg.crossing, []).append(end)
                        self._leaps += [(end, leg)] * leg.instead
                    if leg.crossing and leg.crossing.entry and leg.next_to_it:
                        lanes = leg.crossing.entry, leg.crossing.lane
                        self._minor.setdefault(lanes, []).append(end)
                    self._swerves += [(end, leg.swerves)] * bool(leg.swerves)
                    end += 1
                plan.rows = rows[end - len(plan.rows) : end]
            self._junctions += ((junction, start, end),)

    def _plan(self, person: Person, has_turned: bool) -> _Plan:
        edges = self.api.getEdges(person.name)
        known = edges.count(person.sidewalk) == 1 and edges[-1] != person.sidewalk
        goal = edges[edges.index(person.sidewalk) + 1] if known else ""
        legs = list(self._legs(person, goal, has_turned))
        if not legs and person.edge != person.sidewalk:
            legs = [_Leg(strip(person.place, person.place, 0.0), False, False, None)]
        own = (
            *[0.0] * (_OPENS + 1), self.api.getLength(person.name), self.api.getWidth(person.name),
            person.pace, person.edge not in self.crowd.footways.crossings,
        )  # fmt: skip
        ruled = bool(person.junction and is_ruled(person.junction))
        sight = ruled, self.crowd.footways.left_hand
        later = [0.0] * (_FIELDS - _LEAP)
        rows = [
            (*own, *ground, is_crossing, *sight, next_to_it, bool(ahead and ahead.entry), *later)
            for ground, is_crossing, next_to_it, ahead, *_ in legs
        ]
        table = np.array(rows, float).reshape(-1, _FIELDS)
        table[:, _NUMBER] = list(islice(self._numbers, len(table)))
        return _Plan(person.way, table, legs)

    def _legs(self, person: Person, goal: str, has_turned: bool) -> Iterator[_Leg]:
        """SUMO picks a crossing only on the walking area before it. Until then it may be any."""
        footways = self.crowd.footways
        crossing, ahead = footways.crossings.get(person.edge), footways.areas.get(person.next_edge)
        if area := footways.areas.get(person.edge):
            crossing = footways.crossings.get(person.next_edge)
            if crossing and area in crossing.ends:
                kink = 0.0 if is_ruled(area.junction) else _KINK_M
                yield _Leg(crossing.walked_from(area), True, True, crossing, has_turned, kink)
                if not area.has_kerb:
                    yield _corner(area, person.place, crossing.ends[area], True)
                for other in area.crossings if crossing.lights else ():
                    if other.lights and other is not crossing:
                        yield _Leg(other.walked_from(area), True, False, other, True)
                yield from _onward(crossing.beyond(area), crossing, goal)
            elif end := area.sidewalks.get(person.next_edge):
                yield _corner(area, person.place, end, True)
                yield from _past_a_stub(footways.areas_of[person.next_edge], area, person.next_edge)
        elif ahead:
            onward = list(_onward(ahead, crossing, goal))
            ends = [leg.ground[:2] for leg in onward]
            ends += [ahead.sidewalks[goal]] if goal in ahead.sidewalks else []
            start = ahead.sidewalks.get(person.edge)
            if crossing:
                yield _Leg(crossing.walked_from(crossing.beyond(ahead)), True, True, None)
                start = None if ahead.has_kerb else crossing.ends[ahead]
            if start:
                yield from (_corner(ahead, start, end, False) for end in ends)
            yield from onward


def _corner(area: WalkingArea, start: Point, end: Point, is_on_it: bool) -> _Leg:
    """Where no kerb bounds the curve, it can bulge by half its length, or have a cusp."""
    if area.has_kerb:
        return _Leg(strip(start, end, _CORNER_WIDTH_M), False, is_on_it, None)
    ground = strip(start, end, _CORNER_WIDTH_M + math.dist(start, end))
    return _Leg(ground, False, is_on_it, None, swerves=_SWERVE * area.lane.width * is_on_it)


def _past_a_stub(ends: list[WalkingArea], area: WalkingArea, edge: str) -> Iterator[_Leg]:
    """A sidewalk of no length can lead straight onto a corner that lies in the road."""
    for other in ends:
        start = other.sidewalks[edge]
        is_next = other is not area and math.dist(start, area.sidewalks[edge]) < _CORNER_WIDTH_M
        if is_next and not other.has_kerb:
            goals = *other.sidewalks.values(), *(one.ends[other] for one in other.crossings)
            yield from (_corner(other, start, goal, False) for goal in goals)


def _onward(area: WalkingArea, came_by: Crossing | None, goal: str) -> Iterator[_Leg]:
    """People take the fewest crossings, but may go the long way round to avoid a red light."""
    crossings = [one for one in area.crossings if one is not came_by and goal not in area.sidewalks]
    hops = [one.beyond(area).hops_to(goal, one) for one in crossings]
    for crossing, needed in zip(crossings, hops, strict=True):
        if crossing.lights or needed == min(hops):
            yield _Leg(crossing.walked_from(area), True, False, crossing)
