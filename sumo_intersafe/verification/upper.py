"""The upper bound problem (Problem 4), and its variants with other inputs (Section V-D).

A vehicle's one decision is when it reaches the junction. From there on its input is fixed.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.verification.dynamics import Dynamics
from sumo_intersafe.verification.operations import operation_graph
from sumo_intersafe.verification.scheduling import Option, Problem, Result
from sumo_intersafe.verification.vehicles import ConflictArea, Vehicle

_INPUTS = {"max": ("max_input",), "min": ("min_input",), "choice": ("max_input", "min_input")}

Stays = Mapping[str, tuple[float, float]]
"""For each area, the earliest entry and latest exit after the vehicle's event (Definition 3)."""
Queues = dict[str, list[str]]
"""For each area, the vehicles in the order in which they pass."""


class Slot(NamedTuple):
    """A vehicle enters an area no sooner than `enter` and has left it by `leave`, in seconds."""

    vehicle: str
    area: str
    enter: float
    leave: float


class Job(NamedTuple):
    event: int
    """Its arrival at the junction. For one that is inside, it is now."""
    inputs: list[tuple[float, Stays, tuple[Option, ...]]]


@lru_cache(maxsize=4096)
def stays_from_outside(
    dynamics: Dynamics, areas: tuple[tuple[str, ConflictArea], ...], u: float
) -> Stays:
    """These hold whatever the speed on arrival."""
    start = areas[0][1].alpha
    return {
        name: (
            dynamics.time_to(start, dynamics.max_speed, u, alpha),
            dynamics.time_to(start, dynamics.min_speed, u, beta),
        )
        for name, (alpha, beta) in areas
    }


def _stays(vehicle: Vehicle, u: float) -> Stays:
    x, v, time_to = vehicle.position, vehicle.speed, vehicle.dynamics.time_to
    if x < vehicle.alpha_min:
        return stays_from_outside(vehicle.dynamics, tuple(vehicle.areas.items()), u)
    return {
        name: (time_to(x, v, u, alpha), time_to(x, v, u, beta))
        for name, (alpha, beta) in vehicle.areas.items()
        if x < beta
    }


class UpperProblem:
    def __init__(
        self, vehicles: Sequence[Vehicle], inside: str, queues: Queues | None = None
    ) -> None:
        """With `queues`, the orders are given, and so is the input unless it is a choice."""
        if inside not in _INPUTS:
            raise IntersafeError(f"there is no input {inside!r}. {suggestion(inside, _INPUTS)}")
        self.vehicles, self.problem = vehicles, Problem()
        self.names: list[object] = []
        """A name for each choice that stays the same from step to step."""
        unfinished = (v for v in vehicles if any(v.position < a.beta for a in v.areas.values()))
        self.jobs = {vehicle.id: self._add_job(vehicle, inside) for vehicle in unfinished}
        for area, queue in (queues or {}).items():
            self._add_queue(area, queue)
        for one, other in operation_graph(vehicles).disjunctive if queues is None else ():
            self.names.append((one, other))
            self._add_pair(one.area, self.jobs[one.vehicle], self.jobs[other.vehicle])

    def _add_job(self, vehicle: Vehicle, inside: str) -> Job:
        limits, state = vehicle.dynamics, (vehicle.position, vehicle.speed)
        release_time = limits.time_to(*state, limits.max_input, vehicle.alpha_min)
        deadline = limits.time_to(*state, limits.min_input, vehicle.alpha_min)
        event = self.problem.add_event(release_time, max(deadline, release_time))
        inputs = [getattr(limits, name) for name in _INPUTS[inside]]
        if len(inputs) == 1:
            return Job(event, [(inputs[0], _stays(vehicle, inputs[0]), ())])
        self.names.append(vehicle.id)
        choice = self.problem.add_choice(0.0, 0.0)
        return Job(event, [(u, _stays(vehicle, u), ((choice, n),)) for n, u in enumerate(inputs)])

    def _add_pair(self, area: str, one: Job, other: Job) -> None:
        order, require = self.problem.add_choice(0.0, 0.0), self.problem.require
        for (_, stays, when), (_, other_stays, other_when) in product(one.inputs, other.inputs):
            (enter, leave), (other_enter, other_leave) = stays[area], other_stays[area]
            require(one.event, other.event, leave - other_enter, (order, 0), *when, *other_when)
            require(other.event, one.event, other_leave - enter, (order, 1), *when, *other_when)

    def _add_queue(self, area: str, queue: list[str]) -> None:
        """Each need only follow the one before it."""
        event, leave = None, 0.0
        for name in queue:
            if (job := self.jobs.get(name)) and (stay := job.inputs[0][1].get(area)):
                if event is not None:
                    self.problem.require(event, job.event, leave - stay[0])
                event, leave = job.event, stay[1]

    def queues(self, result: Result) -> Queues:
        found: Queues = {}
        for slot in sorted(self.slots(result), key=lambda slot: slot[2:]):
            found.setdefault(slot.area, []).append(slot.vehicle)
        return found

    def picked(self, vehicle: str, result: Result) -> tuple[float, float, Stays]:
        """Return a vehicle's arrival at the junction, and its input and stays from there."""
        job = self.jobs[vehicle]
        when = job.inputs[0][2]
        u, stays, _ = job.inputs[result.options[when[0][0]] if when else 0]
        return result.times[job.event], u, stays

    def slots(self, result: Result) -> list[Slot]:
        slots = []
        for vehicle in self.jobs:
            arrival, _, stays = self.picked(vehicle, result)
            slots += [
                Slot(vehicle, area, arrival + a, arrival + b) for area, (a, b) in stays.items()
            ]
        return slots
