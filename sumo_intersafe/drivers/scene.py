"""The road users near each junction in one step: where they are going, and whom they can see."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y, corners
from sumo_intersafe.geometry.network import Junction, Lane, Movement, Network
from sumo_intersafe.geometry.sweeps import overlaps

NEAR_M = 80.0
_STRAIGHT_ON_M = 150.0
_TIMES = np.arange(0, 4.01, 0.1)
_DAWDLING_MPS2 = 1.4
"""A smaller acceleration is not taken to last."""
_LINKS_AHEAD = 4
_BLOCKS_VIEW_M = 1.2
"""A narrower vehicle hides nobody."""
_EYE_M = 2.0
"""How far behind the front a driver sits."""


class Way(NamedTuple):
    """Some lanes as a line. Positions count from the start of the vehicle's present lane."""

    positions: Array
    points: Array
    lines: dict[Junction, tuple[Movement, float]]
    """Its movement and stop line at each junction."""


@lru_cache(maxsize=4096)
def _way(lane: Lane, moves: tuple[Movement, ...]) -> Way:
    lanes = [moves[0].approach if lane.movement else lane]
    starts, lines = [0.0], dict[Junction, tuple[Movement, float]]()
    for move in moves:
        lines.setdefault(move.junction, (move, starts[-1] + lanes[-1].length))
        for one in (*move.via, move.exit):
            starts.append(starts[-1] + lanes[-1].length)
            lanes.append(one)
    here = starts[lanes.index(lane)]
    positions = np.concatenate(
        [np.add(one.offsets, at) - here for one, at in zip(lanes, starts, strict=True)]
    )
    ends = lanes[0].point_at(-_STRAIGHT_ON_M), lanes[-1].point_at(lanes[-1].length + _STRAIGHT_ON_M)
    return Way(
        np.array([positions[0] - _STRAIGHT_ON_M, *positions, positions[-1] + _STRAIGHT_ON_M]),
        np.vstack([ends[0], *(one.shape for one in lanes), ends[1]]),
        {junction: (move, line - here) for junction, (move, line) in lines.items()},
    )


@dataclass(eq=False, slots=True)
class RoadUser:
    name: str
    way: Way
    position: float
    speed: float
    acceleration: float
    length: float
    width: float
    person: bool = False
    _poses: dict[float | None, Array] = field(default_factory=dict)

    def at(self, junction: Junction) -> tuple[Movement, float]:
        """Return its movement, and how far its front is before the stop line."""
        move, line = self.way.lines[junction]
        return move, line - self.position

    def poses(self, steady: float | None = None) -> Array:
        """Return its pose in the next seconds, if it goes on as it does, or at a `steady` speed."""
        if steady not in self._poses:
            lasting = self.acceleration * (abs(self.acceleration) > _DAWDLING_MPS2)
            speeds = (
                np.maximum(self.speed + lasting * _TIMES, 0)
                if steady is None
                else np.full(len(_TIMES), steady)
            )
            fronts = self.position + (np.cumsum(speeds) - speeds[0]) * _TIMES[1]
            along, (x, y) = self.way.positions, self.way.points.T
            front, rear = (
                np.interp(s, along, x) + 1j * np.interp(s, along, y)
                for s in (fronts, fronts - self.length)
            )
            heading = np.exp(1j * np.angle(front - rear))
            middle, half = front - heading * self.length / 2, np.full(len(_TIMES), self.length / 2)
            self._poses[steady] = np.column_stack(
                [middle.real, middle.imag, heading.real, heading.imag, half]
            )
        return self._poses[steady]


def time_to_collision(
    one: RoadUser, other: RoadUser, speeds: tuple[float | None, float | None] = (None, None)
) -> float:
    """Return infinity if they do not touch within the next seconds."""
    own, its = one.poses(speeds[0]), other.poses(speeds[1])
    apart = np.hypot(own[:, X] - its[:, X], own[:, Y] - its[:, Y]).min()
    if apart > (one.length + other.length + one.width + other.width) / 2:
        return math.inf
    touching = overlaps(own, one.width, its, other.width) > 0
    return float(_TIMES[touching.argmax()]) if touching.any() else math.inf


def sees(one: RoadUser, other: RoadUser, around: Iterable[RoadUser]) -> bool:
    """Tell whether the other's front, middle or rear is in sight. Only vehicles block the view."""
    own, its = one.poses()[0], other.poses()[0]
    eye = own[[X, Y]] + own[[UX, UY]] * max(own[HALF] - _EYE_M, 0.0)
    targets = (its[[X, Y]] + its[[UX, UY]] * its[HALF] * side for side in (1, 0, -1))
    sights = shapely.linestrings([[eye, target] for target in targets])
    bodies = [
        corners(third.poses()[:1], third.width)[0]
        for third in around
        if third is not one and third is not other and third.width > _BLOCKS_VIEW_M
    ]
    return (
        not bodies
        or not shapely.intersects(sights[:, np.newaxis], shapely.polygons(bodies)).any(axis=1).all()
    )


@lru_cache(maxsize=65536)
def ways_meet(one: Movement, other: Movement) -> bool:
    """Tell whether two movements from different roads come within a vehicle's width."""
    if one.approach.edge == other.approach.edge or not (one.via and other.via):
        return False
    lines = (shapely.MultiLineString([lane.shape for lane in move.via]) for move in (one, other))
    return bool(shapely.distance(*lines) < 2.6)


class Scene:
    def __init__(self, api: Any, network: Network, junctions: set[Junction]) -> None:
        self.api, self.network, self.junctions = api, network, junctions
        self._footways = {edge: j for j in junctions for edge in (*j.crossings, *j.walking_areas)}
        self._ways: dict[str, tuple[tuple[str, str], Way]] = {}
        """Each vehicle's, with the lane and the route that it is for."""
        self._near: dict[Junction, list[RoadUser]] | None = None
        self._vehicles: dict[str, RoadUser | None] = {}

    def next_step(self, arrived: Iterable[str]) -> None:
        self._near, self._vehicles = None, {}
        for name in arrived:
            self._ways.pop(name, None)

    def _way_of(self, name: str, lane: Lane) -> Way:
        api, lanes = self.api.vehicle, self.network.lanes
        key = lane.id, api.getRouteID(name)
        if name not in self._ways or self._ways[name][0] != key:
            vias = (lanes.get(link[4]) for link in api.getNextLinks(name)[:_LINKS_AHEAD])
            moves = dict.fromkeys(one.movement for one in (lane, *vias) if one)
            self._ways[name] = key, _way(lane, tuple(filter(None, moves)))
        return self._ways[name][1]

    def vehicle(self, name: str) -> RoadUser | None:
        """Return None for one that is parked, or being teleported."""
        if name not in self._vehicles:
            api, self._vehicles[name] = self.api.vehicle, None
            if lane := self.network.lanes.get(api.getLaneID(name)):
                self._vehicles[name] = RoadUser(
                    name, self._way_of(name, lane), api.getLanePosition(name), api.getSpeed(name),
                    api.getAcceleration(name), api.getLength(name), api.getWidth(name),
                )  # fmt: skip
        return self._vehicles[name]

    def _people(self) -> Iterator[tuple[Junction, RoadUser]]:
        api = self.api.person
        for name in api.getIDList() if self._footways else ():
            if junction := self._footways.get(api.getRoadID(name)):
                angle, ends = math.radians(api.getAngle(name)), np.array([-NEAR_M, NEAR_M])
                line = api.getPosition(name) + np.outer(ends, (math.sin(angle), math.cos(angle)))
                size = api.getLength(name), api.getWidth(name)
                yield (
                    junction,
                    RoadUser(name, Way(ends, line, {}), 0, api.getSpeed(name), 0, *size, True),
                )

    def near(self) -> dict[Junction, list[RoadUser]]:
        """Return who is in each junction or bound for it."""
        if self._near is None:
            self._near = defaultdict(list)
            for one in filter(None, map(self.vehicle, self.api.vehicle.getIDList())):
                for junction, (_, line) in one.way.lines.items():
                    if line - one.position < NEAR_M and junction in self.junctions:
                        self._near[junction].append(one)
            for junction, person in self._people():
                self._near[junction].append(person)
        return self._near

    def find(self, name: str, junction: Junction, person: bool = False) -> RoadUser | None:
        return next(
            (u for u in self.near()[junction] if u.name == name and u.person == person), None
        )
