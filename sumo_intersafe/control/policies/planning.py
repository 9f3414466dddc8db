"""Policies `coordinated` and `fcfs`: give each approaching vehicle a time to cross.

The plan only sets paces and preferred orders. Safety stays with the supervisor beneath it.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sumo_intersafe.control.ordering.headways import Profile, headway, timetable
from sumo_intersafe.control.policies.pacing import BRISK
from sumo_intersafe.control.records import INF
from sumo_intersafe.control.traffic.visits import Tracked, Traffic
from sumo_intersafe.geometry.network import Junction, Lane
from sumo_intersafe.geometry.passages import Passage
from sumo_intersafe.settings import Settings
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Problem, Status

HORIZON_M = 150.0
_PERIOD_S = 1.0
_SETTLED_S = 4.0
"""A vehicle keeps its place in the order from this long before its turn."""
_REORDERED = 10
"""So many of the latest arrivals may change places with each other."""
_STALLED_S = 3.0
_TICK_S = 0.02


@dataclass
class _Booking:
    junction: Junction
    unhindered: float
    """When it would have crossed on an empty road."""
    turn: float = INF


class _Job(NamedTuple):
    slot: int
    booking: _Booking
    line: float
    distance: float
    release_time: float
    """From now; negative for one that has crossed the line."""
    profile: Profile
    crossing_speed: float


def _least_time(distance: float, speed: float, top: float, final: float, accel: float) -> float:
    """Speed up to `top`, and brake to `final` at the end."""
    top = max(top, speed, 0.1)
    peak = min(math.sqrt(speed * speed + 2 * accel * distance), top)
    cruise = (distance - (peak * peak - speed * speed) / (2 * accel)) / top
    return (peak - speed) / accel + cruise + max(peak - final, 0.0) ** 2 / (4 * accel * top)


class Planner:
    def __init__(self, traffic: Traffic, settings: Settings) -> None:
        self.traffic, self.settings = traffic, settings
        self._bookings: dict[int, _Booking] = {}
        self._due = -INF

    def forget(self, slot: int) -> None:
        self._bookings.pop(slot, None)

    def plan(self, now: float) -> int:
        """Plan anew if it is time. Return the number of solver calls."""
        if now < self._due:
            return 0
        self._due, calls = now + _PERIOD_S - 1e-6, 0
        for slot in self.traffic.tracked:
            self.traffic.tables.vehicles[slot].turn.time = INF
        for jobs in self._jobs(now).values():
            if len({job.profile.passage.movement for job in jobs}) > 1:
                calls += self._schedule(jobs, now)
        return calls

    def _jobs(self, now: float) -> dict[Junction, list[_Job]]:
        """Return each junction's vehicles, in the order of their last turns."""
        queues = defaultdict[Lane, list[tuple[float, int, _Job | None]]](list)
        for slot, tracked in self.traffic.tracked.items():
            position = self.traffic.tables.vehicles[slot].state.front_high
            start = tracked.course.lane_start
            for line, known in tracked.itinerary.passages:
                distance, passage = start + line - position, known.passage
                if distance > -passage.cleared:
                    if distance < HORIZON_M and passage.movement:
                        job = self._job(slot, tracked, passage, start + line, now)
                        queues[passage.movement.approach].append((distance, slot, job))
                    break
        keyed = defaultdict[Junction, list[tuple[float, int, _Job]]](list)
        for queue in queues.values():
            key = -INF
            for distance, slot, job in sorted(queue):
                if job is None and distance > 0:  # nobody behind it can keep a turn either
                    break
                if job:
                    booked = min(job.booking.turn - now, 1e6 + job.release_time)
                    key = max(booked if distance > 0 else job.release_time - 1e6, key + 1e-3)
                    keyed[job.booking.junction].append((key, slot, job))
        return {junction: [job for *_, job in sorted(jobs)] for junction, jobs in keyed.items()}

    def _job(
        self, slot: int, tracked: Tracked, passage: Passage, line: float, now: float
    ) -> _Job | None:
        """Return None for one who obeys a signal, has a stop to make, or is stuck."""
        vehicle = self.traffic.tables.vehicles[slot]
        limits, move = tracked.course.limits, passage.movement
        distance, speed = line - vehicle.state.front_high, vehicle.state.speed_high
        stalled = vehicle.waiting.stood > _STALLED_S and vehicle.turn.pace > 1.0
        signalled = move and move.signal and tracked.habits.stops_at_red and distance > 0
        if not move or stalled or signalled or tracked.course.stop < line:
            self.forget(slot)
            return None
        accel, factor = max(BRISK * limits.accel, 0.1), limits.speed_factor
        top = min(move.approach.speed * factor, limits.max_speed)
        final = min(top, move.via[0].speed * factor)
        at_line = min(math.sqrt(max(speed * speed + 2 * accel * distance, 0.0)), final)
        profile = Profile(
            passage, round(at_line), accel, limits.max_speed, round(factor, 1), limits.min_gap
        )
        if distance > 0:
            release_time = _least_time(distance, speed, top, final, accel)
        else:
            release_time = -float(np.interp(-distance, *timetable(profile)))
        booking = self._bookings.get(slot)
        if booking is None or booking.junction is not move.junction:
            booking = self._bookings[slot] = _Booking(move.junction, now + release_time)
        return _Job(slot, booking, line, distance, release_time, profile, final)

    def _schedule(self, jobs: list[_Job], now: float) -> int:
        lags = {}
        times = [job.release_time for job in jobs]
        for (i, one), (j, other) in combinations(enumerate(jobs), 2):
            lag = headway(one.profile, other.profile, self.settings.clearance)
            if lag is not None and other.distance > 0:
                lags[i, j] = lag
                times[j] = max(times[j], times[i] + lag)
        problem = self._problem(jobs, times, lags, now) if self.settings.policy != "fcfs" else None
        if problem and problem.choices:
            hint, budget = [0] * len(problem.choices), self.settings.solver_budget
            result = cpsat.solve(
                problem, Goal.COST, budget=budget, cautious=False, tick=_TICK_S, hint=hint
            )
            if result.status is Status.SOLVED and sum(result.times) < sum(times):
                times = list(result.times)
        for job, time in zip(jobs, times, strict=True):
            turn = self.traffic.tables.vehicles[job.slot].turn
            turn.time = job.booking.turn = now + time
            turn.line, turn.speed = job.line, job.crossing_speed
        return bool(problem and problem.choices)

    def _problem(
        self, jobs: list[_Job], times: list[float], lags: dict[tuple[int, int], float], now: float
    ) -> Problem | None:
        """Let newcomers go before anyone who is not settled, for the least total delay.

        No change of order may take a vehicle's delay past `patience`, or add to it beyond that.
        """
        new = {j for j, job in enumerate(jobs) if job.booking.turn == INF}
        if not new or sum(times) - sum(job.release_time for job in jobs) < _TICK_S:
            return None
        by_arrival = sorted(range(len(jobs)), key=lambda j: jobs[j].booking.unhindered)
        latest, problem = set(by_arrival[-_REORDERED:]), Problem()
        for job, time in zip(jobs, times, strict=True):
            limit = job.booking.unhindered + self.settings.patience - now
            problem.add_event(job.release_time, max(time, limit), weight=1.0)
        for (i, j), lag in lags.items():
            one, other = jobs[i].profile, jobs[j].profile
            movable = times[i] > _SETTLED_S and (j in new or i in new or {i, j} <= latest)
            if movable and not one.passage.shares_approach(other.passage):
                order = problem.add_choice(0.0, 0.0)
                problem.require(i, j, lag, (order, 0))
                problem.require(
                    j, i, headway(other, one, self.settings.clearance) or 0.0, (order, 1)
                )
            else:
                problem.require(i, j, lag)
        return problem
