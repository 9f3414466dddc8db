"""The vehicles on their way to a junction as the jobs of a schedule."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sumo_intersafe.control.advice.ordering.headways import Profile, headway, timetable
from sumo_intersafe.control.model.records import INF
from sumo_intersafe.control.model.view import View
from sumo_intersafe.geometry.network import Junction, Lane, Movement
from sumo_intersafe.geometry.passages import Passage
from sumo_intersafe.policies.approach import BRISK
from sumo_intersafe.policies.schedule import Job, Schedule, merged, turn_of


class Arrival(NamedTuple):
    slot: int
    line: float
    distance: float
    release_time: float
    """When it could cross the line, from now; negative for one that has."""
    profile: Profile
    top_speed: float
    crossing_speed: float
    reservation: float
    """The time that it was last given at this junction, from now; or infinity."""

    @property
    def passage(self) -> Passage:
        return self.profile.passage

    @property
    def move(self) -> Movement:
        assert self.passage.movement
        return self.passage.movement


def _least_time(distance: float, speed: float, top: float, final: float, accel: float) -> float:
    """Speed up to `top`, and brake to `final` at the end."""
    top = max(top, speed, 0.1)
    peak = min(math.sqrt(speed * speed + 2 * accel * distance), top)
    cruise = (distance - (peak * peak - speed * speed) / (2 * accel)) / top
    return (peak - speed) / accel + cruise + max(peak - final, 0.0) ** 2 / (4 * accel * top)


def _arrival(view: View, slot: int, passage: Passage, line: float) -> Arrival:
    vehicle, move = view.vehicles[slot], passage.movement
    assert move
    spec, speed = vehicle.spec, vehicle.authority.likely_speed
    distance = line - vehicle.authority.likely_front
    accel, factor = max(BRISK * spec.sure_accel, 0.1), spec.speed_factor
    wish = vehicle.driver.wish
    limit = min(spec.max_speed, max(round(wish, 1), 0.1) if wish >= 0 else INF)
    top = min(move.approach.speed * factor, limit)
    final = min(top, move.via[0].speed * factor)
    at_line = min(math.sqrt(max(speed * speed + 2 * accel * distance, 0.0)), final)
    profile = Profile(passage, round(at_line), accel, limit, round(factor, 1), spec.min_gap)
    if distance > 0:
        release_time = _least_time(distance, speed, top, final, accel)
    else:
        release_time = -float(np.interp(-distance, *timetable(profile)))
    reservation = (
        vehicle.reservation.time - view.rules.now
        if abs(vehicle.reservation.line - line) < 1
        else INF
    )
    return Arrival(slot, line, distance, release_time, profile, top, final, reservation)


def queues(
    view: View, within: float, slots: Iterable[int], only: Junction | None = None
) -> list[list[Arrival]]:
    """Return, for each approach lane, who is bound for its junction or in it, front first."""
    found = defaultdict[Lane, list[Arrival]](list)
    for slot in slots:
        if slot in view and (ahead := view.next_passage(slot)):
            (line, passage), front = ahead, view.vehicles[slot].state.front_high
            move = passage.movement
            if line - front < within and move and move.via and only in (None, move.junction):
                found[move.approach].append(_arrival(view, slot, passage, line))
    return [sorted(queue, key=lambda one: (one.distance, one.slot)) for queue in found.values()]


def in_last_order(lanes: Iterable[Sequence[Arrival]]) -> list[Arrival]:
    return merged(lanes, lambda one: turn_of(one.release_time, one.distance <= 0, one.reservation))


def headway_between(view: View, first: Arrival, second: Arrival) -> float | None:
    """Over a lossy radio, a vehicle is not known to have left until a message gets through."""
    rules = view.rules
    steps = rules.delay + max(rules.horizon - rules.latency - 1, 0)
    return headway(first.profile, second.profile, view.clearance, steps * rules.step)


def schedule_of(view: View, arrivals: Sequence[Arrival]) -> Schedule:
    jobs = [
        Job(one.release_time, one.distance <= 0, one.move.approach, one.move) for one in arrivals
    ]
    return Schedule(jobs, lambda i, j: headway_between(view, arrivals[i], arrivals[j]))


def reserve(view: View, one: Arrival, time: float) -> None:
    reservation = view.vehicles[one.slot].reservation
    reservation.time, reservation.line, reservation.speed = time, one.line, one.crossing_speed
