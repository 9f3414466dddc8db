"""Policies `coordinated` and `fcfs`: give each approaching vehicle a time to cross.

The plan only sets paces and preferred orders. Safety stays with the supervisor beneath it.
"""

from collections import defaultdict

from sumo_intersafe.control.advice.ordering.arrivals import (
    TICK_S,
    Arrival,
    Crossings,
    in_last_order,
    queues,
)
from sumo_intersafe.control.model.records import INF
from sumo_intersafe.control.model.view import View
from sumo_intersafe.geometry.network import Junction
from sumo_intersafe.settings import Settings

HORIZON_M = 150.0
_PERIOD_S = 1.0
_SETTLED_S = 4.0
"""A vehicle keeps its place in the order from this long before its reservation."""
_REORDERED = 10
"""So many of the latest arrivals may change places with each other."""
_STALLED_S = 3.0
_GIVE = 3.0
"""With a margin, each plan may put an overdue vehicle off by so many margins more."""


class Planner:
    def __init__(self, view: View, settings: Settings) -> None:
        self.view, self.settings, self._due = view, settings, -INF

    def plan(self, now: float) -> int:
        """Plan anew if it is time. Return the number of solver calls."""
        if now < self._due:
            return 0
        self._due, calls = now + _PERIOD_S - 1e-6, 0
        by_junction = defaultdict[Junction, list[list[Arrival]]](list)
        for queue in queues(self.view, HORIZON_M):
            by_junction[queue[0].passage.junction].append(self._plannable(queue))
        for course in self.view.courses():
            self.view.vehicles[course.slot].reservation.time = INF
        for lanes in by_junction.values():
            arrivals = in_last_order(lanes)
            if len({one.passage.movement for one in arrivals}) > 1:
                calls += self._schedule(arrivals, now)
        return calls

    def _plannable(self, queue: list[Arrival]) -> list[Arrival]:
        """Leave out a vehicle that obeys a signal, has a stop or is stuck, and all behind it."""
        kept = []
        for one in queue:
            vehicle = self.view.vehicles[one.slot]
            stalled = vehicle.waiting.stood > _STALLED_S and vehicle.reservation.pace > 1.0
            move = one.passage.movement
            signalled = move and move.signal and self.view.habits(one.slot).stops_at_red
            if not (stalled or signalled or self.view.course(one.slot).stop < one.line):
                kept.append(one)
            elif one.distance > 0:
                break
        return kept

    def _schedule(self, arrivals: list[Arrival], now: float) -> bool:
        """Let newcomers go before anyone who is not settled, for the least total delay.

        No change of order may take a vehicle's delay past `patience`, or add to it beyond that.
        A margin makes each change of road cost more, so it stretches the patience.
        """
        crossings, result = Crossings(self.view, arrivals), None
        reservations, times = (
            [self.view.vehicles[one.slot].reservation for one in arrivals],
            crossings.times,
        )
        new = {index for index, one in enumerate(arrivals) if one.reservation == INF}
        for index in new:
            reservations[index].unhindered = now + arrivals[index].release_time
        delay = sum(times) - sum(one.release_time for one in arrivals)
        if new and delay >= TICK_S and self.settings.policy != "fcfs":
            latest = set(
                sorted(range(len(reservations)), key=lambda j: reservations[j].unhindered)[
                    -_REORDERED:
                ]
            )

            def movable(i: int, j: int) -> bool:
                return times[i] > _SETTLED_S and (j in new or i in new or {i, j} <= latest)

            patience = self.settings.patience * (1 + self.settings.margin)
            limits = [reservation.unhindered + patience - now for reservation in reservations]
            give = _GIVE * self.settings.margin
            deadlines = [max(time + give, limit) for time, limit in zip(times, limits, strict=True)]
            weights = [1.0] * len(reservations)
            budget = self.settings.solver_budget
            result = crossings.search(movable, weights, deadlines, range(len(reservations)), budget)
            if result and result.times and sum(result.times) < sum(times):
                crossings.times = list(result.times)
        crossings.hand_out()
        return result is not None
