"""The soonest times to cross one junction in a given order, and the search for a better order."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, TypeVar

from sumo_intersafe.policies.interface import Junction, Vehicle
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Goal, Option, Problem, Result

TICK_S = 0.02
_LATER_S = 1e9
_Item = TypeVar("_Item")


class Job(NamedTuple):
    release_time: float
    """When it could cross the stop line, from now; negative if it has."""
    has_crossed: bool
    approach: Hashable
    movement: Hashable


def merged(queues: Iterable[Sequence[_Item]], key: Callable[[_Item], float]) -> list[_Item]:
    """Merge queues by a key. Nobody gets ahead of a vehicle in front of it."""

    def keyed(queue: Sequence[_Item]) -> Iterator[tuple[float, _Item]]:
        last = float("-inf")
        for one in queue:
            yield (last := max(key(one), last + 1e-3)), one

    pairs = [pair for queue in queues for pair in keyed(queue)]
    return [one for _, one in sorted(pairs, key=lambda pair: pair[0])]


def turn_of(release_time: float, has_crossed: bool, booked: float) -> float:
    """Return a key that puts vehicles in the junction first, and those without a booking last."""
    return release_time - _LATER_S if has_crossed else min(booked, _LATER_S + release_time)


def lanes_of(vehicles: Iterable[Vehicle]) -> list[list[Vehicle]]:
    found: dict[str, list[Vehicle]] = {}
    for one in vehicles:
        found.setdefault(one.approach, []).append(one)
    return list(found.values())


class Schedule:
    def __init__(self, jobs: Sequence[Job], headway: Callable[[int, int], float | None]) -> None:
        self.jobs, self._headway = jobs, headway
        self.times = [job.release_time for job in jobs]
        self._lags: dict[tuple[int, int], float] = {}
        for i, j in combinations(range(len(jobs)), 2):
            if not jobs[j].has_crossed and (lag := headway(i, j)) is not None:
                self._lags[i, j] = lag
                self.times[j] = max(self.times[j], self.times[i] + lag)

    @classmethod
    def of(cls, junction: Junction, order: Sequence[Vehicle]) -> "Schedule":
        jobs = [
            Job(v.earliest - junction.time, v.distance <= 0, v.approach, v.movement) for v in order
        ]
        return cls(jobs, lambda i, j: junction.headway(order[i], order[j]))

    def search(
        self,
        movable: Callable[[int, int], bool],
        weights: Sequence[float],
        deadlines: Sequence[float],
        platoons: Sequence[int],
        budget: float,
    ) -> Result | None:
        """Look for the order with the least weighted delay; None if there is nothing to choose.

        Jobs with the same number in `platoons` all go before another platoon, or all after.
        """
        problem, jobs, implied = Problem(), self.jobs, set()
        orders: dict[tuple[int, int], Option] = {}
        for job, weight, deadline in zip(jobs, weights, deadlines, strict=True):
            problem.add_event(job.release_time, deadline, weight)
        for (i, j), lag in reversed(self._lags.items()):
            pair = platoons[i], platoons[j]
            if jobs[i].approach != jobs[j].approach and movable(i, j):
                if pair not in orders:
                    choice = problem.add_choice(0.0, 0.0)
                    orders[pair], orders[pair[1], pair[0]] = (choice, 0), (choice, 1)
                problem.require(i, j, lag, orders[pair])
                problem.require(j, i, self._headway(j, i) or 0.0, orders[pair[1], pair[0]])
            elif (jobs[i].movement, j) not in implied:  # by the last one on the same movement
                implied.add((jobs[i].movement, j))
                problem.require(i, j, lag)
        if not problem.choices:
            return None
        hint = [0] * len(problem.choices)
        return cpsat.solve(
            problem, Goal.COST, budget=budget, cautious=False, tick=TICK_S, hint=hint
        )
