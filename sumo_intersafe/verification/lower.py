"""The lower bound problem (Problem 3): past its first area, a vehicle may change speed at will.

Two things differ from the paper. A vehicle inside an area has only the rest of it to cross. And
entries and exits are chained in the order of the path, so areas may overlap.
"""

from collections.abc import Sequence

from sumo_intersafe.verification.operations import Operation, operation_graph
from sumo_intersafe.verification.scheduling import Problem
from sumo_intersafe.verification.vehicles import Vehicle

_EXIT, _ENTRY = 0, 1


def _add_job(problem: Problem, vehicle: Vehicle) -> dict[tuple[Operation, int], int]:
    limits, x, v = vehicle.dynamics, vehicle.position, vehicle.speed
    points = sorted(
        (max(position, x), kind, name)
        for name, area in vehicle.areas.items()
        if x < area.beta
        for position, kind in ((area.alpha, _ENTRY), (area.beta, _EXIT))
    )
    events: dict[tuple[Operation, int], int] = {}
    last, last_position = -1, x
    for position, kind, name in points:
        if last < 0:
            release_time = limits.time_to(x, v, limits.max_input, position)
            deadline = limits.time_to(x, v, limits.min_input, position)
            event = problem.add_event(release_time, max(deadline, release_time))
        else:
            gap = position - last_position
            event = problem.add_event(problem.events[last].release_time + gap / limits.max_speed)
            problem.require(last, event, gap / limits.max_speed)
            if kind == _ENTRY:
                problem.limit(last, event, gap / limits.min_speed)
            else:
                problem.require(event, last, -gap / limits.min_speed)
        events[Operation(name, vehicle.id), kind] = last = event
        last_position = position
    return events


def lower_problem(vehicles: Sequence[Vehicle]) -> Problem:
    problem, events = Problem(), dict[tuple[Operation, int], int]()
    for vehicle in vehicles:
        events |= _add_job(problem, vehicle)
    for one, other in operation_graph(vehicles).disjunctive:
        order = problem.add_choice(0.0, 0.0)
        problem.require(events[one, _EXIT], events[other, _ENTRY], 0.0, (order, 0))
        problem.require(events[other, _EXIT], events[one, _ENTRY], 0.0, (order, 1))
    return problem
