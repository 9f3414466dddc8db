"""The input generator and Algorithm 1 (Section VI), without a simulator."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import brentq

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.settings import check_number
from sumo_intersafe.verification.feasibility import find_schedule
from sumo_intersafe.verification.scheduling import Result, Status
from sumo_intersafe.verification.upper import Queues, UpperProblem
from sumo_intersafe.verification.vehicles import Vehicle

_FEW = 20


class Signal(NamedTuple):
    """An input over time. Each piece is the time until which it holds, and its value."""

    pieces: tuple[tuple[float, float], ...]

    def drive(self, vehicle: Vehicle, start: float, end: float) -> Vehicle:
        """Move a vehicle from one time of the signal to another."""
        for until, u in self.pieces:
            if start < (stop := min(until, end)):
                vehicle, start = vehicle.advanced(u, stop - start), stop
        return vehicle


def _arrive_at(vehicle: Vehicle, arrival: float, inside: float) -> Signal:
    """Brake, then accelerate, so as to reach the junction on time and as fast as possible."""
    limits = vehicle.dynamics

    def overshoot(braking: float) -> float:
        state = limits.advance(vehicle.position, vehicle.speed, limits.min_input, braking)
        return limits.advance(*state, limits.max_input, arrival - braking)[0] - vehicle.alpha_min

    if arrival <= 0 or overshoot(0.0) <= 1e-9:
        braking = 0.0
    elif overshoot(arrival) >= 0:
        braking = arrival
    else:
        braking = brentq(overshoot, 0.0, arrival, xtol=1e-12)
    return Signal(((braking, limits.min_input), (arrival, limits.max_input), (math.inf, inside)))


def _generate(upper: UpperProblem, result: Result) -> list[Signal]:
    return [
        _arrive_at(vehicle, *upper.picked(vehicle.id, result)[:2])
        if vehicle.id in upper.jobs
        else Signal(((math.inf, vehicle.dynamics.max_input),))
        for vehicle in upper.vehicles
    ]


def safe_input(vehicles: Sequence[Vehicle], *, inside: str = "max") -> list[Signal] | None:
    """The paper's sigma: a signal per vehicle that avoids the bad set, if the upper bound is 0."""
    upper = UpperProblem(vehicles, inside)
    result = find_schedule(upper.problem)
    return _generate(upper, result) if result.status is Status.SOLVED else None


class LeastRestrictiveSupervisor:
    """Algorithm 1. It holds the state, and moves it by one `period` at each `step`.

    A solver time-out, after `budget` solver seconds, keeps the stored safe input.
    """

    def __init__(
        self,
        vehicles: Sequence[Vehicle],
        period: float = 0.1,
        *,
        inside: str = "max",
        budget: float = math.inf,
    ) -> None:
        self.vehicles, self.period = list(vehicles), check_number("period", period, 1e-6)
        self._inside, self._budget = inside, budget
        self._orders: dict[object, int] = {}
        self._queues: Queues | None = None
        self._culprits: list[int] = []
        """The vehicles, by index, that had no schedule in the last step."""
        if not self._certify(self.vehicles, math.inf):
            raise IntersafeError("the initial state has no safe input: its upper bound is above 0")

    def _certify(self, vehicles: list[Vehicle], budget: float) -> bool:
        """Try the last step's reason to refuse, then the stored orders, and only then search."""
        if self._culprits and self._fail([vehicles[n] for n in self._culprits], budget):
            return False
        self._culprits = []
        upper = UpperProblem(vehicles, self._inside, self._queues)
        times = None if self._queues is None else upper.problem.earliest_times([])
        if times is not None:
            result = Result(Status.SOLVED, [], times, 0.0)
        elif self._a_few_fail(upper, budget):
            return False
        else:
            upper = upper if self._queues is None else UpperProblem(vehicles, self._inside)
            if (result := self._search(upper, budget)).status is not Status.SOLVED:
                return False
            self._orders = dict(zip(upper.names, result.options, strict=True))
            self._queues = None if self._inside == "choice" else upper.queues(result)
        self._certificate, self._age = (upper, result), 0.0
        self._signals: list[Signal] = []  # generated only if they are needed
        return True

    def _a_few_fail(self, upper: UpperProblem, budget: float) -> bool:
        """In a crowd, look at the most pressing vehicles first."""
        events = upper.problem.events
        jobs = [vehicle for vehicle in upper.vehicles if vehicle.id in upper.jobs]
        if len(jobs) < 2 * _FEW:
            return False
        pressing = sorted(jobs, key=lambda one: events[upper.jobs[one.id].event].deadline)[:_FEW]
        return self._fail([vehicle for vehicle in jobs if vehicle in pressing], budget)

    def _fail(self, some: list[Vehicle], budget: float) -> bool:
        """If some vehicles have no schedule, all have none. That is far quicker to find out."""
        return self._search(UpperProblem(some, self._inside), budget).status is Status.INFEASIBLE

    def _search(self, upper: UpperProblem, budget: float) -> Result:
        """Search from the stored orders, and note the culprits if there are any."""
        hint = [self._orders.get(name, 0) for name in upper.names]
        result = find_schedule(upper.problem, hint, budget)
        names = {name for name, job in upper.jobs.items() if job.event in result.culprits}
        self._culprits = [n for n, vehicle in enumerate(self.vehicles) if vehicle.id in names]
        return result

    def step(self, inputs: Sequence[float]) -> bool:
        """Apply the drivers' inputs if that keeps a safe future. Return True after an override."""
        if len(inputs) != len(self.vehicles):
            raise IntersafeError(f"got {len(inputs)} inputs for {len(self.vehicles)} vehicles")
        wanted = [v.advanced(u, self.period) for v, u in zip(self.vehicles, inputs, strict=True)]
        if not self._meet_on_the_way(wanted, inputs) and self._certify(wanted, self._budget):
            self.vehicles = wanted
            return False
        self._signals = self._signals or _generate(*self._certificate)
        start, self._age = self._age, self._age + self.period
        self.vehicles = [
            signal.drive(vehicle, start, self._age)
            for signal, vehicle in zip(self._signals, self.vehicles, strict=True)
        ]
        return True

    def _meet_on_the_way(self, wanted: list[Vehicle], inputs: Sequence[float]) -> bool:
        """The paper checks only the next state, but two can meet and part within a step."""
        stays: dict[str, list[tuple[float, float]]] = {}
        for old, new, u in zip(self.vehicles, wanted, inputs, strict=True):
            for name, (alpha, beta) in old.areas.items():
                if old.position < beta and alpha < new.position:
                    state = old.position, old.speed, u
                    enter = old.dynamics.time_to(*state, alpha)
                    leave = old.dynamics.time_to(*state, beta)
                    if any(max(a, enter) < min(b, leave) - 1e-9 for a, b in stays.get(name, ())):
                        return True
                    stays.setdefault(name, []).append((enter, leave))
        return False
