"""Pair the traversals to a junction, and measure each pair whose paths meet."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import load
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.geometry.passages import LONG_M
from sumo_intersafe.recording.measures import (
    CROSSING,
    FOLLOWING,
    KINDS,
    MERGING,
    PEDESTRIAN,
    Party,
    collision_course,
    encroachment,
    least_distance,
)
from sumo_intersafe.recording.tracks import COLUMNS, DRIVEN, HELD, SPEED, pose_at
from sumo_intersafe.recording.traversals import LOOK_BACK_S, Traversal

_AHEAD_M = 60.0


class Encounter(NamedTuple):
    a: Traversal
    b: Traversal
    kind: str
    step: float
    place: tuple[float, float]
    speeds: tuple[float, float]
    pet: float
    ttc: float
    drac: float
    distance: float
    delta_v: float
    overridden: bool
    angle: float

    def in_contact(self) -> "Encounter":
        return self._replace(pet=0.0, ttc=0.0, distance=0.0)


def _kind(one: Traversal, other: Traversal) -> int | None:
    if one.who.person or other.who.person:
        apart = one.who.person == other.who.person or one.queued or other.queued
        return None if apart else PEDESTRIAN
    if one.movement.approach is other.movement.approach:
        return FOLLOWING if abs(one.rank - other.rank) == 1 else None
    if one.queued or other.queued:
        return None
    return MERGING if one.movement.exit is other.movement.exit else CROSSING


def _between(one: list[float], other: list[float]) -> float:
    cos, sin = one[UX] * other[UX] + one[UY] * other[UY], one[UX] * other[UY] - one[UY] * other[UX]
    return round(math.degrees(math.atan2(abs(sin), cos)), 1)


def _entry(traversal: Traversal) -> float:
    return math.inf if traversal.queued else traversal.first_step + traversal.party.enters


def _with_way_ahead(traversal: Traversal) -> Party:
    """A TTC needs the path ahead. That of a vehicle which is still queued goes straight on."""
    party = traversal.party
    if not traversal.queued:
        return party
    beyond = party.track[-1].copy()
    beyond[[X, Y]] += beyond[[UX, UY]] * _AHEAD_M
    beyond[DRIVEN] += _AHEAD_M
    return party._replace(track=np.vstack([party.track, beyond]))


def _gone_before(one: Traversal, other: Traversal, step: float) -> bool:
    """Tell whether one has left before a step, and could meet the other only in the junction."""
    return (
        one.first_step + one.party.leaves + 1 < step
        and one.who.length <= LONG_M
        and one.movement.approach.edge != other.movement.approach.edge
    )


class Encounters:
    def __init__(self, step_length: float, horizon: float) -> None:
        self.step_length, self.horizon = step_length, horizon
        self.recent: defaultdict[Junction, deque[Traversal]] = defaultdict(deque)
        self._work, self._zones = work, zones = np.zeros((2, COLUMNS)), np.zeros((2, 2))
        party = Party(work, 0.0, 0.0, 0.0)
        self._encroachment = load(encroachment, party, party, work)
        self._collision_course = load(collision_course, party, party, 0, zones, 0.0, 0.0, work)
        self._least_distance = load(least_distance, party, party, work)
        self._pose_at = load(pose_at, work, 0.0, work[0])

    def add(self, traversal: Traversal) -> Iterator[Encounter]:
        """Yield a traversal's encounters with those that ended before it."""
        if len(traversal.party.track) < 2:
            return
        recent = self.recent[traversal.movement.junction]
        since = traversal.first_step - self.horizon / self.step_length
        near = self._comes_near(traversal)
        for other in reversed(recent):
            if other.last_step < since:
                break
            kind = None if _gone_before(other, traversal, near) else _kind(other, traversal)
            if kind is not None and (kind == PEDESTRIAN or other.who.name != traversal.who.name):
                a, b = (
                    (other, traversal) if _entry(other) <= _entry(traversal) else (traversal, other)
                )
                if encounter := self._measure(a, b, kind):
                    yield encounter
        recent.append(traversal)

    def _comes_near(self, traversal: Traversal) -> float:
        """Return the first step at which the junction is within the horizon, really or at speed."""
        track, enters = traversal.party.track, traversal.party.enters
        reaches = track[:, DRIVEN] + track[:, SPEED] * self.horizon >= track[int(enters), DRIVEN]
        return traversal.first_step + min(
            int(reaches.argmax()), enters - self.horizon / self.step_length
        )

    def forget_before(self, step: int) -> None:
        oldest = step - (LOOK_BACK_S + self.horizon) / self.step_length
        for recent in self.recent.values():
            while recent and recent[0].last_step < oldest:
                recent.popleft()

    def _measure(self, a: Traversal, b: Traversal, kind: int) -> Encounter | None:
        work, zones = self._work, self._zones
        lag, row, *zone_a = self._encroachment(a.party, b.party, work)
        if b.queued:
            lag = math.inf
        if kind != FOLLOWING:
            if zone_a[0] == math.inf:
                return None
            back, back_row, *zone_b = self._encroachment(b.party, a.party, work)
            if back < lag:
                a, b, lag, row, zone_a, zone_b = b, a, back, back_row, zone_b, zone_a
            zones[:] = zone_a, zone_b
        since = b.since if kind == FOLLOWING else 0.0
        ttc, step, x, y, drac = self._collision_course(
            _with_way_ahead(a), _with_way_ahead(b), kind, zones, self.horizon, since, work
        )
        pet = lag * self.step_length
        if min(ttc, pet) > self.horizon:
            return None
        distance = self._least_distance(a.party, b.party, work)
        if ttc == math.inf:
            step = a.first_step + row + lag
        for traversal, pose in zip((a, b), work, strict=True):
            self._pose_at(
                traversal.party.track, min(step, traversal.last_step) - traversal.first_step, pose
            )
        one, other = work.tolist()
        angle = self._angle(a, b, row, lag) if lag < math.inf else _between(one, other)
        if ttc == math.inf:
            x, y = other[X] + other[UX] * other[HALF], other[Y] + other[UY] * other[HALF]
            ttc = drac = math.nan
        relative = math.hypot(*(one[u] * one[SPEED] - other[u] * other[SPEED] for u in (UX, UY)))
        heavier = max(a.who.mass, b.who.mass) / ((a.who.mass + b.who.mass) or 1.0)
        return Encounter(
            a, b, KINDS[kind], step, (x, y), (one[SPEED], other[SPEED]),
            pet if pet < math.inf else math.nan, ttc, drac, distance, relative * heavier,
            self._held(a, step) or self._held(b, step), angle,
        )  # fmt: skip

    def _angle(self, a: Traversal, b: Traversal, row: float, lag: float) -> float:
        self._pose_at(a.party.track, row, self._work[0])
        self._pose_at(b.party.track, a.first_step + row + lag - b.first_step, self._work[1])
        return _between(*self._work.tolist())

    def _held(self, traversal: Traversal, step: float) -> bool:
        row, reach = int(step) - traversal.first_step, round(self.horizon / self.step_length)
        return bool(traversal.party.track[max(row - reach, 0) : max(row + reach, 0), HELD].any())
