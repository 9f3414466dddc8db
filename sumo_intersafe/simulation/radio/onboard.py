"""What an equipped vehicle does by itself: it keeps to its last permit, and brakes without one.

It knows only its own state, its own course and the map.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

from sumo_intersafe.control.model.messages import Command, Course, Habits, Permit, Setup
from sumo_intersafe.control.model.permits import parting
from sumo_intersafe.control.model.records import (
    BRAKE_HARD,
    CAP,
    FALLBACK,
    INF,
    NONE,
    PACE,
    STANDING_MPS,
    STEADY,
)
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.geometry.passages import OVERTAKING_M

_CRAWL_MPS = 0.05
_THERE_M = 0.2
_URGENT_M = 50.0
"""With less of its lane left, a change that the route needs cannot wait."""


class Zone(NamedTuple):
    """The positions of the front between which a vehicle needs a permit."""

    gate: float
    line: float
    end: float


class Message(NamedTuple):
    permit: Permit
    measured: int
    """The step whose measurement it rests on."""
    braking: float
    """The rate at which the sender meant the vehicle to come down to the permit's speed."""
    other: "Onboard | None"
    """The vehicle for whose sake the permit ends where it does."""


def zones(
    network: Network, supervised: Collection[Junction], course: Course, apron: float
) -> list[Zone]:
    """Return one for each junction. A lane that is used both ways is part of the one before it."""
    path, found = course.path, list[Zone]()
    apron = max(apron, OVERTAKING_M) if course.body.oncoming else apron
    place, after = (
        course.lane_start - sum(one.length for one in path.lanes[: path.here]),
        course.body.length + apron,
    )
    for lane in path.lanes:
        place += lane.length
        if found and (lane.two_way or (lane.movement and lane.movement.junction in supervised)):
            found[-1] = found[-1]._replace(end=place + after)
        if network.ends.get(lane.edge) in supervised and (
            lane is not path.lanes[-1] or path.blocked
        ):
            found.append(Zone(place - apron, place, place + after))
    return found


class Onboard:
    def __init__(self, course: Course, step: float, horizon: int) -> None:
        self.course, self.habits, self.zones = course, Habits(), list[Zone]()
        self.step, self.horizon = step, horizon
        self.front = self.speed = self.silent_for = 0.0
        self.message: Message | None = None
        self._partings: list[tuple[int, float]] = []
        """When its course changed, and from where a permit for the old one is no good."""

    def change_course(self, course: Course, tick: int) -> None:
        recent = [one for one in self._partings if one[0] > tick - self.horizon]
        self._partings, self.course = [*recent, (tick, parting(self.course, course))], course

    def keep_time(self, tick: int) -> None:
        if self.message and tick >= self.message.measured + self.horizon:
            self.message = None
        self.silent_for = 0.0 if self.message else self.silent_for + self.step

    def _zone(self) -> Zone:
        return next((one for one in self.zones if self.front <= one.end), Zone(INF, INF, INF))

    def _ends(self) -> tuple[float, float]:
        """Return where its permit ends, and where it must be able to stop."""
        permitted = end = -INF
        if self.message:
            permitted = end = self.message.permit.stop_by
            end = min([end, *(at for tick, at in self._partings if tick > self.message.measured)])
        return permitted, max(end, self._zone().gate) if self.habits.follows else end

    def _speed_for(self, end: float, setup: Setup) -> float:
        """Return the highest next speed from which it can stop by a place."""
        decel = self.course.limits.decel
        room = end - self.front - self.speed * self.step / 2 * setup.ballistic
        speed = math.sqrt(2 * decel * max(room, 0.0)) - decel * self.step / 2
        return speed if speed > _CRAWL_MPS else 0.0

    def command(self, setup: Setup) -> Command | None:
        """Return the cap on the next step, if its driver could be faster."""
        limits, habits, step = self.course.limits, self.habits, self.step
        slot, (permitted, end) = self.course.slot, self._ends()
        wanted = most = max(min(self.speed + limits.accel * step, limits.max_speed), self.speed)
        if habits.wish >= 0:
            wanted = min(most, habits.wish) if habits.bounded_accel else habits.wish
        braked = max(self.speed - limits.decel * step, 0.0)
        if end == INF or end == self._zone().gate > permitted:
            most = INF
        allowed = min(max(self._speed_for(end, setup), braked), most)
        command = Command(slot, allowed, CAP, wanted, NONE, NONE, FALLBACK)
        if self.message:
            sent = self.message.permit.command
            if sent.action in (CAP, BRAKE_HARD) and end == permitted:
                command = sent._replace(speed=allowed, action=CAP, wanted=wanted)
            if sent.action == BRAKE_HARD and (hard := self._hard_braking(end)) < braked:
                return sent._replace(speed=hard, wanted=wanted)
            capped = max(sent.speed, self.speed - self.message.braking * step, braked)
            if capped < allowed:
                action = PACE if sent.action == PACE else CAP
                command = sent._replace(speed=capped, action=action, wanted=wanted)
            elif sent.action == STEADY and wanted <= allowed:
                return sent._replace(speed=max(wanted, braked), wanted=wanted)
        return command if command.speed < wanted else None

    def _hard_braking(self, end: float) -> float:
        """Return the next speed of an even stop by a place, within `emergencyDecel`."""
        needed = self.speed**2 / (2 * max(end - self.front, 1e-6))
        return max(self.speed - min(needed, self.course.limits.emergency_decel) * self.step, 0.0)

    def keeps_its_lane(self, setup: Setup) -> bool:
        """Tell whether the vehicle must keep its lane, since no change can be checked in time.

        It must from just before the stop line, or from where it can no longer stop there, until it
        has left the junction. Where it could overtake against the traffic, that begins sooner.

        Two changes stay free, or it would be stuck: one that its route needs before its lane ends,
        if its permit says that there is room; and the move back into its lane where SUMO has
        stopped it for sticking out.
        """
        path, zone, limits = self.course.path, self._zone(), self.course.limits
        on_lane = self.front - self.course.lane_start
        to_lane_end = self.course.lane_start + path.lane.length - self.front
        has_room = self.message and self.message.permit.room_beside
        if has_room and path.best_lane_offset and path.here == len(path.lanes) - 1:
            is_urgent = on_lane > self.course.body.length and to_lane_end < _URGENT_M
            if is_urgent or self.speed < STANDING_MPS:
                return False
        if self.front > zone.line:
            return not (setup.sublanes and to_lane_end < _THERE_M and self.speed < _CRAWL_MPS)
        faster = self.speed + limits.accel * self.step
        if self.front + faster * self.step > zone.gate:  # SUMO overlooks a tail that turns off
            return True
        may_pull_out = path.lane.opposite and not self.course.body.oncoming
        if may_pull_out and self._speed_for(zone.line - OVERTAKING_M, setup) < faster:
            return True
        return self._ends()[1] > zone.line and self._speed_for(zone.line, setup) < faster
