"""`fcfs` and `coordinated`: give each approaching vehicle a time to cross."""

import math
from typing import NamedTuple

from sumo_intersafe.policies.interface import Junction, Proposal, Vehicle
from sumo_intersafe.policies.schedule import TICK_S, Schedule, lanes_of, merged, turn_of

_SETTLED_S = 4.0
"""A vehicle keeps its place in the order from this long before its time."""
_REORDERED = 10
"""So many of the latest arrivals may change places with each other."""
_STALLED_S = 3.0
_GIVE = 3.0
"""With a margin, each plan may put an overdue vehicle off by so many margins more."""


class _Booking(NamedTuple):
    time: float
    unhindered: float
    """When it would have crossed on an empty road."""


_NONE = _Booking(math.inf, math.inf)


class FirstComeFirstServed:
    period = 1.0

    def __init__(self) -> None:
        self._bookings: dict[str, dict[str, _Booking]] = {}
        """By junction and vehicle."""

    def propose(self, junction: Junction) -> Proposal:
        booked = self._bookings.pop(junction.id, {})
        order = merged(
            (self._plannable(queue, booked) for queue in lanes_of(junction.vehicles)),
            lambda one: turn_of(one.earliest, one.distance <= 0, booked.get(one.id, _NONE).time),
        )
        if len({one.movement for one in order}) < 2:
            return Proposal()
        unhindered = [booked[v.id].unhindered if v.id in booked else v.earliest for v in order]
        new = {index for index, one in enumerate(order) if one.id not in booked}
        free = [time - junction.time for time in unhindered]
        delays = self._best_times(Schedule.of(junction, order), new, free)
        times = {one.id: junction.time + delay for one, delay in zip(order, delays, strict=True)}
        self._bookings[junction.id] = dict(
            zip(times, map(_Booking, times.values(), unhindered), strict=True)
        )
        return Proposal(times=times)

    @staticmethod
    def _plannable(queue: list[Vehicle], booked: dict[str, _Booking]) -> list[Vehicle]:
        """Leave out a vehicle that obeys a light, has a stop or is stuck, and all behind it."""
        kept = []
        for one in queue:
            is_due = (
                one.id not in booked
                or booked[one.id].time < one.earliest + max(one.distance, 0) / 2
            )
            if not ((one.waited > _STALLED_S and is_due) or one.light or one.has_stop):
                kept.append(one)
            elif one.distance > 0:
                break
        return kept

    def _best_times(
        self, schedule: Schedule, new: set[int], unhindered: list[float]
    ) -> list[float]:
        return schedule.times


class Coordinated(FirstComeFirstServed):
    def __init__(self, patience: float, margin: float, budget: float) -> None:
        """A margin makes each change of road cost more, so it stretches the patience."""
        super().__init__()
        self._patience, self._give = patience * (1 + margin), _GIVE * margin
        self._budget, self.solver_calls = budget, 0

    def _best_times(
        self, schedule: Schedule, new: set[int], unhindered: list[float]
    ) -> list[float]:
        """Let newcomers go before anyone who is not settled, for the least total delay.

        No change of order may take a vehicle's delay past `patience`, or add to it beyond that.
        """
        times, everyone = schedule.times, range(len(unhindered))
        if not new or sum(times) - sum(job.release_time for job in schedule.jobs) < TICK_S:
            return times
        latest = set(sorted(everyone, key=unhindered.__getitem__)[-_REORDERED:])

        def movable(i: int, j: int) -> bool:
            return times[i] > _SETTLED_S and (j in new or i in new or {i, j} <= latest)

        deadlines = [max(times[n] + self._give, unhindered[n] + self._patience) for n in everyone]
        result = schedule.search(movable, [1.0] * len(times), deadlines, everyone, self._budget)
        self.solver_calls += result is not None
        better = result and result.times and sum(result.times) < sum(times)
        return list(result.times) if result and better else times
