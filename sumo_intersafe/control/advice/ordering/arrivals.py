"""The vehicles on their way to a junction as jobs, and the search for their times to cross."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sumo_intersafe.control.advice.ordering.headways import BRISK, Profile, headway, timetable
from sumo_intersafe.control.model.records import INF
from sumo_intersafe.control.model.view import View
from sumo_intersafe.geometry.network import Junction, Lane
from sumo_intersafe.geometry.passages import Passage
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Option, Problem, Result

TICK_S = 0.02
_LATER_S = 1e6


class Arrival(NamedTuple):
    slot: int
    line: float
    distance: float
    release_time: float
    """When it could cross the line, from now; negative for one that has."""
    profile: Profile
    crossing_speed: float
    reservation: float
    """The time that it was last given at this junction, from now; or infinity."""

    @property
    def passage(self) -> Passage:
        return self.profile.passage


def _least_time(distance: float, speed: float, top: float, final: float, accel: float) -> float:
    """Speed up to `top`, and brake to `final` at the end."""
    top = max(top, speed, 0.1)
    peak = min(math.sqrt(speed * speed + 2 * accel * distance), top)
    cruise = (distance - (peak * peak - speed * speed) / (2 * accel)) / top
    return (peak - speed) / accel + cruise + max(peak - final, 0.0) ** 2 / (4 * accel * top)


def _arrival(view: View, slot: int, passage: Passage, line: float) -> Arrival:
    vehicle, move = view.vehicles[slot], passage.movement
    assert move
    spec, distance, speed = vehicle.spec, line - vehicle.state.front_high, vehicle.state.speed_high
    accel, factor = max(BRISK * spec.sure_accel, 0.1), spec.speed_factor
    top = min(move.approach.speed * factor, spec.max_speed)
    final = min(top, move.via[0].speed * factor)
    at_line = min(math.sqrt(max(speed * speed + 2 * accel * distance, 0.0)), final)
    profile = Profile(
        passage, round(at_line), accel, spec.max_speed, round(factor, 1), spec.min_gap
    )
    if distance > 0:
        release_time = _least_time(distance, speed, top, final, accel)
    else:
        release_time = -float(np.interp(-distance, *timetable(profile)))
    reservation = (
        vehicle.reservation.time - view.rules.now
        if abs(vehicle.reservation.line - line) < 1
        else INF
    )
    return Arrival(slot, line, distance, release_time, profile, final, reservation)


def queues(view: View, within: float, only: Junction | None = None) -> list[list[Arrival]]:
    """Return, for each approach lane, who is bound for its junction or in it, front first."""
    found = defaultdict[Lane, list[Arrival]](list)
    for course in view.courses():
        if ahead := view.next_passage(course.slot):
            (line, passage), front = ahead, view.vehicles[course.slot].state.front_high
            move = passage.movement
            if line - front < within and move and only in (None, move.junction):
                found[move.approach].append(_arrival(view, course.slot, passage, line))
    return [sorted(queue, key=lambda one: (one.distance, one.slot)) for queue in found.values()]


def in_last_order(lanes: Iterable[Sequence[Arrival]]) -> list[Arrival]:
    """Merge queues by reservation. Newcomers go last, and vehicles in the junction first."""

    def keyed(queue: Sequence[Arrival]) -> Iterator[tuple[float, int, Arrival]]:
        key = -INF
        for one in queue:
            booked = min(one.reservation, _LATER_S + one.release_time)
            key = max(booked if one.distance > 0 else one.release_time - _LATER_S, key + 1e-3)
            yield key, one.slot, one

    return [one for *_, one in sorted(item for queue in lanes for item in keyed(queue))]


class Crossings:
    """One junction's arrivals in some order, and the soonest times to cross in that order."""

    def __init__(self, view: View, arrivals: list[Arrival]) -> None:
        self.view, self.arrivals = view, arrivals
        self.times = [one.release_time for one in arrivals]
        self._lags: dict[tuple[int, int], float] = {}
        for i, j in combinations(range(len(arrivals)), 2):
            if arrivals[j].distance > 0 and (lag := self._headway(i, j)) is not None:
                self._lags[i, j] = lag
                self.times[j] = max(self.times[j], self.times[i] + lag)

    def _headway(self, first: int, second: int) -> float | None:
        one, other = self.arrivals[first].profile, self.arrivals[second].profile
        rules = self.view.rules
        return headway(one, other, self.view.clearance, rules.delay * rules.step)

    def search(
        self,
        movable: Callable[[int, int], bool],
        weights: Sequence[float],
        deadlines: Sequence[float],
        platoons: Sequence[int],
        budget: float,
    ) -> Result | None:
        """Look for the order with the least weighted delay; None if there is nothing to choose.

        Arrivals with the same number in `platoons` all go before another platoon, or all after.
        """
        problem, arrivals, implied = Problem(), self.arrivals, set()
        orders: dict[tuple[int, int], Option] = {}
        for one, weight, deadline in zip(arrivals, weights, deadlines, strict=True):
            problem.add_event(one.release_time, deadline, weight)
        for (i, j), lag in reversed(self._lags.items()):
            passage, pair = arrivals[i].passage, (platoons[i], platoons[j])
            if not passage.shares_approach(arrivals[j].passage) and movable(i, j):
                if pair not in orders:
                    choice = problem.add_choice(0.0, 0.0)
                    orders[pair], orders[pair[1], pair[0]] = (choice, 0), (choice, 1)
                problem.require(i, j, lag, orders[pair])
                problem.require(j, i, self._headway(j, i) or 0.0, orders[pair[1], pair[0]])
            elif (passage.movement, j) not in implied:  # by the last one on the same movement
                implied.add((passage.movement, j))
                problem.require(i, j, lag)
        if not problem.choices:
            return None
        hint = [0] * len(problem.choices)
        return cpsat.solve(
            problem, Goal.COST, budget=budget, cautious=False, tick=TICK_S, hint=hint
        )

    def hand_out(self) -> None:
        for one, time in zip(self.arrivals, self.times, strict=True):
            reservation = self.view.vehicles[one.slot].reservation
            reservation.time, reservation.line, reservation.speed = (
                self.view.rules.now + time,
                one.line,
                one.crossing_speed,
            )
